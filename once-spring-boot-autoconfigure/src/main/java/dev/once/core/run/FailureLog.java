package dev.once.core.run;

/** Logs failures that no caller sees. */
final class FailureLog {

    private FailureLog() {}

    /** Names the class and where it was thrown. Its message may quote an argument. */
    static void hidden(Loader loader, Throwable failure, boolean inRefresh) {
        String origin = loader.services()
                .listener()
                .callers()
                .originOf(failure)
                .map(frame -> " at " + frame)
                .orElse("");
        hidden(loader, failure.getClass().getName() + origin, inRefresh);
    }

    static void hidden(Loader loader, String failure, boolean inRefresh) {
        loader.method()
                .warnings()
                .limited(
                        loader.now(),
                        (inRefresh ? "failed to refresh with " : "failed with ") + failure
                                + (inRefresh ? " and keeps its value" : " and answers with its last value")
                                + ". The meter once.loads counts every failure");
    }
}
