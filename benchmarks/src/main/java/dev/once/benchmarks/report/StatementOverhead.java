package dev.once.benchmarks.report;

import com.zaxxer.hikari.HikariDataSource;
import dev.once.autoconfigure.OnceAutoConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import javax.sql.DataSource;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Times statements outside any run, through a watched pool and through the same pool bare. Start it with {@code benchmarks/database}. */
public final class StatementOverhead {

    private static final int ROWS = 10_000;
    private static final int WARM_UP_SAMPLES = 5;
    private static final int SAMPLES = 10;
    private static final int TURNS = 100;
    private static final int STATEMENTS_IN_TURN = 100;

    private StatementOverhead() {}

    public static void main(String[] arguments) {
        try (HikariDataSource pool = new HikariDataSource();
                var context = new AnnotationConfigApplicationContext()) {
            pool.setJdbcUrl(
                    "jdbc:postgresql://127.0.0.1:" + System.getenv("PGPORT") + "/" + System.getenv("PGDATABASE"));
            pool.setUsername(System.getenv("PGUSER"));
            pool.setPassword(System.getenv("PGPASSWORD"));
            pool.setMaximumPoolSize(1);
            context.getEnvironment()
                    .getPropertySources()
                    .addFirst(new MapPropertySource("benchmark", Map.of("once.database.enabled", true)));
            context.register(OnceAutoConfiguration.class);
            context.registerBean(DataSource.class, () -> pool);
            context.refresh();
            DataSource source = context.getBean(DataSource.class);
            if (source.getClass() == HikariDataSource.class) {
                throw new IllegalStateException("The pool is not watched");
            }
            JdbcClient watched = JdbcClient.create(source);
            JdbcClient bare = JdbcClient.create(pool);
            bare.sql("create table product (id int primary key, cents int)").update();
            bare.sql("insert into product select id, 0 from generate_series(0, ?) id")
                    .param(ROWS)
                    .update();
            compare(
                    "read by key",
                    watched,
                    bare,
                    (jdbc, id) -> jdbc.sql("select cents from product where id = ?")
                            .param(id)
                            .query(Integer.class)
                            .single());
            compare(
                    "write by key",
                    watched,
                    bare,
                    (jdbc, id) -> jdbc.sql("update product set cents = cents + 1 where id = ?")
                            .param(id)
                            .update());
        }
    }

    private static void compare(
            String work, JdbcClient watched, JdbcClient bare, ObjIntConsumer<JdbcClient> statement) {
        List<Double> with = new ArrayList<>();
        List<Double> without = new ArrayList<>();
        for (int sample = -WARM_UP_SAMPLES; sample < SAMPLES; sample++) {
            long[] nanos = new long[2];
            for (int turn = 0; turn < 2 * TURNS; turn++) {
                long began = System.nanoTime();
                for (int i = 0; i < STATEMENTS_IN_TURN; i++) {
                    statement.accept(turn % 2 == 0 ? watched : bare, (turn * STATEMENTS_IN_TURN + i) % ROWS);
                }
                nanos[turn % 2] += System.nanoTime() - began;
            }
            if (sample >= 0) {
                with.add((double) nanos[0] / (TURNS * STATEMENTS_IN_TURN));
                without.add((double) nanos[1] / (TURNS * STATEMENTS_IN_TURN));
            }
        }
        Figure once = new Figure(with, "ns");
        Figure peer = new Figure(without, "ns");
        System.out.println(work + ": " + once.mean() + " watched, " + peer.mean() + " bare, "
                + once.over(peer).interval() + " times as long");
    }
}
