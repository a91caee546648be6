package example.full;

import dev.once.Once;
import dev.once.OnceFlush;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.annotation.Transactional;

/** Memoizes a query of data that transactions change. */
@Repository
public class Stock {

    private final JdbcTemplate jdbc;

    Stock(JdbcTemplate jdbc) {
        this.jdbc = jdbc;
        jdbc.execute("create table stock (sku varchar(20))");
    }

    @Once
    @Transactional(readOnly = true)
    public int count(String sku) {
        return jdbc.queryForList("select sku from stock where sku = ?", sku).size();
    }

    @OnceFlush
    @Transactional
    public void add(String sku) {
        jdbc.update("insert into stock values (?)", sku);
    }
}
