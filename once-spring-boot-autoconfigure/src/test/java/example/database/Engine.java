package example.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** A kind of database. Its server starts on loopback when a test first needs it, and stops with the JVM. */
public enum Engine {
    H2 {
        @Override
        String start() {
            return "jdbc:h2:mem:%s;DB_CLOSE_DELAY=-1";
        }

        @Override
        public String newDatabase() {
            return url("shop" + DATABASES.incrementAndGet());
        }
    },

    POSTGRESQL {
        @Override
        String start() throws Exception {
            Path bin = find("initdb", installedVersions()).toRealPath().getParent();
            Path folder = Files.createTempDirectory("once-postgresql");
            Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
            // PostgreSQL refuses to run as root.
            List<String> user = isRoot() ? List.of("runuser", "-u", "nobody", "--") : List.of();
            int port = freePort();
            run(
                    folder,
                    user,
                    bin + "/initdb",
                    "-D",
                    "data",
                    "-U",
                    USER,
                    "-A",
                    "trust",
                    "-E",
                    "UTF8",
                    "--no-locale",
                    "-N");
            String options = "-p " + port + " -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
                    + " -c synchronous_commit=off -c max_locks_per_transaction=512";
            atExit(folder, () -> run(folder, user, bin + "/pg_ctl", "-D", "data", "-m", "immediate", "stop"));
            run(folder, user, bin + "/pg_ctl", "-D", "data", "-l", "server.log", "-o", options, "-w", "start");
            return "jdbc:postgresql://127.0.0.1:" + port + "/%s";
        }

        private static List<Path> installedVersions() {
            File[] versions = new File("/usr/lib/postgresql").listFiles();
            return versions == null
                    ? List.of()
                    : Stream.of(versions)
                            .map(each -> each.toPath().resolve("bin"))
                            .sorted(Comparator.reverseOrder())
                            .toList();
        }
    },

    MARIADB {
        @Override
        String start() throws Exception {
            Path server = find("mariadbd", List.of(Path.of("/usr/sbin")));
            Path installer = find("mariadb-install-db", List.of());
            Path folder = Files.createTempDirectory("once-mariadb");
            String data = "--datadir=" + folder.resolve("data");
            // A server that starts deletes the temporary tables in its folder, also those that another is using.
            String temporary = "--tmpdir=" + folder;
            String user = "--user=" + System.getProperty("user.name");
            String smallLog = "--innodb-log-file-size=8M";
            int port = freePort();
            run(
                    folder,
                    List.of(),
                    installer.toString(),
                    "--no-defaults",
                    data,
                    temporary,
                    user,
                    smallLog,
                    "--skip-test-db",
                    "--auth-root-authentication-method=normal");
            Process process = new ProcessBuilder(
                            server.toString(),
                            "--no-defaults",
                            data,
                            temporary,
                            user,
                            smallLog,
                            "--bind-address=127.0.0.1",
                            "--port=" + port,
                            "--socket=" + folder.resolve("socket"),
                            "--character-set-server=utf8mb4",
                            "--innodb-flush-log-at-trx-commit=0",
                            "--innodb-file-per-table=0",
                            "--debug-no-sync")
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("server.log").toFile())
                    .start();
            atExit(folder, () -> process.destroyForcibly().waitFor());
            String url = "jdbc:mariadb://127.0.0.1:" + port + "/%s";
            await().pollInterval(Duration.ofMillis(50))
                    .atMost(Duration.ofMinutes(1))
                    .ignoreExceptions()
                    .untilAsserted(() -> connect(url.formatted("")).close());
            return url;
        }
    };

    /** The administrator of each server, who has no password. */
    public static final String USER = "root";

    private static final AtomicInteger DATABASES = new AtomicInteger();

    private String urlPattern;

    abstract String start() throws Exception;

    /** The URL of a new, empty database. The test is skipped if the server is not installed. */
    public String newDatabase() {
        String name = "shop" + DATABASES.incrementAndGet();
        execute(url(this == POSTGRESQL ? "postgres" : ""), "create database " + name);
        return url(name);
    }

    synchronized String url(String database) {
        try {
            urlPattern = urlPattern != null ? urlPattern : start();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
        return urlPattern.formatted(database);
    }

    /** A connection that Once does not see, as another program's. */
    public static Connection connect(String url) throws SQLException {
        return DriverManager.getConnection(url, USER, "");
    }

    /** Runs statements as another program. */
    public static void execute(String url, String... statements) {
        try (Connection connection = connect(url);
                Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Path find(String program, List<Path> folders) {
        Optional<Path> found = Stream.concat(
                        folders.stream(),
                        Stream.of(System.getenv("PATH").split(File.pathSeparator))
                                .map(Path::of))
                .map(folder -> folder.resolve(program))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(found.isPresent() || Boolean.getBoolean("tools.required"), program + " is not installed");
        return found.orElseThrow(() -> new IllegalStateException(program + " is required, and not installed"));
    }

    private static int run(Path folder, List<String> prefix, String... command) throws Exception {
        Path log = folder.resolve("command.log");
        int status = new ProcessBuilder(
                        Stream.concat(prefix.stream(), Stream.of(command)).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start()
                .waitFor();
        assertThat(status).as(Files.readString(log)).isZero();
        return status;
    }

    private static void atExit(Path folder, Callable<?> stop) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                stop.call();
                FileSystemUtils.deleteRecursively(folder);
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }));
    }

    private static boolean isRoot() {
        return System.getProperty("user.name").equals("root");
    }

    private static int freePort() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        }
    }
}
