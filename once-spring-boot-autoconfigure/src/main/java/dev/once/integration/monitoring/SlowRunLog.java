package dev.once.integration.monitoring;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.SlowRun;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Log;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Logs slow runs as key-value pairs, at most one line per method in ten seconds. */
final class SlowRunLog {

    private static final long INTERVAL = TimeUnit.SECONDS.toNanos(10);

    private record Last(long time, long suppressed) {}

    private final Ticker ticker;
    private final Map<MethodGroup, Last> lines = new HashMap<>();

    SlowRunLog(Ticker ticker) {
        this.ticker = ticker;
    }

    void write(MethodGroup method, SlowRun run) {
        long suppressed = admit(method);
        if (suppressed < 0) {
            return;
        }
        StringBuilder line = new StringBuilder("Slow run:");
        append(line, "bean", run.bean());
        append(line, "method", run.method());
        append(line, "millis", run.duration().toMillis());
        run.caller().ifPresent(frame -> append(line, "caller", frame));
        run.controller().ifPresent(frame -> append(line, "controller", frame));
        run.context().forEach((key, value) -> append(line, key, value));
        if (suppressed > 0) {
            append(line, "suppressed", suppressed);
        }
        Log.warn(line.toString());
    }

    /** How many runs went unlogged before this one, or -1 if this one does too. */
    private synchronized long admit(MethodGroup method) {
        long now = ticker.read();
        Last last = lines.get(method);
        if (last != null && now - last.time() < INTERVAL) {
            lines.put(method, new Last(last.time(), last.suppressed() + 1));
            return -1;
        }
        lines.put(method, new Last(now, 0));
        return last == null ? 0 : last.suppressed();
    }

    /** Quotes a value that could pass for more than one pair. */
    private static void append(StringBuilder line, String key, Object value) {
        String text = value.toString();
        boolean plain = text.matches("[\\w.:$()<>/-]+");
        line.append(' ').append(key).append('=');
        line.append(plain ? text : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
    }
}
