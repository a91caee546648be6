package example.support;

/** How many cases a long test tries: a tenth by default, and all with {@code -Dall.cases}, as in CI. */
public final class Cases {
    private Cases() {}

    public static int of(int all) {
        return Boolean.getBoolean("all.cases") ? all : all / 10;
    }
}
