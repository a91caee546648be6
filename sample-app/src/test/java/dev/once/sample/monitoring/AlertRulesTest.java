package dev.once.sample.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Tools;
import java.io.File;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class AlertRulesTest {

    @Test
    void rulesPassTheirPromtoolCases() throws Exception {
        Process promtool = new ProcessBuilder(Tools.find("promtool").toString(), "test", "rules", "once-rules-test.yml")
                .directory(new File("../monitoring"))
                .redirectErrorStream(true)
                .start();
        String output = new String(promtool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(promtool.waitFor()).as(output).isZero();
    }
}
