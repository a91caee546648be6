package example.database;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** MySQL's own driver, on the MariaDB server. */
@Tag("server")
class MySqlDriverTest implements DatabaseContract {

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.MARIADB, url -> url.replace("jdbc:mariadb:", "jdbc:mysql:"));

    @Override
    public Shop shop() {
        return SHOP;
    }

    /** No test here: this driver sends a {@code UUID} as a serialized object, which names no row. */
    @Override
    public void uuidIsKey() {}
}
