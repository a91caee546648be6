package example.startup;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.springframework.core.OverridingClassLoader;

/** Starts, uses and closes an application again and again, in a JVM of its own, and prints what is left. */
final class Restarts {

    private static final int COLLECTIONS = 20;

    /** JDK 17 keeps the last record class whose generated methods it linked. This one takes that place. */
    private record LastRecord(String text) {

        Object link() {
            return List.of(equals(new LastRecord(text)), hashCode(), toString());
        }
    }

    private Restarts() {}

    /** Takes the number of restarts, and the packages that each one loads anew. */
    public static void main(String[] arguments) throws Exception {
        // Spring keeps an exception with the stack, and so the classes, of whoever loads this class first.
        Class.forName("org.springframework.cglib.core.ClassNameReader");
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        for (int i = 0; i < Integer.parseInt(arguments[0]); i++) {
            loaders.add(runOnce(List.of(arguments[1].split(","))));
        }
        List<String> threads = new ArrayList<>();
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            // A thread that was told to stop may not have yet. One grace period is enough to tell.
            if (!before.contains(thread) && (!threads.isEmpty() || outlives(thread))) {
                threads.add(thread.getName());
            }
        }
        new LastRecord("").link();
        int restarts = loaders.size();
        for (int i = 0; i < COLLECTIONS && !loaders.isEmpty(); i++) {
            System.gc();
            loaders.removeIf(loader -> loader.refersTo(null));
        }
        System.out.println(restarts + " restarts left " + loaders.size() + " class loaders and the threads " + threads);
    }

    /** Waits for less time than the pool takes to end an idle thread by itself. */
    private static boolean outlives(Thread thread) throws InterruptedException {
        thread.join(10_000);
        return thread.isAlive();
    }

    /** On the main thread, which lives on as a server's pooled threads do, with whatever thread-locals it was left. */
    private static WeakReference<ClassLoader> runOnce(List<String> reloaded) throws Exception {
        ClassLoader parent = Restarts.class.getClassLoader();
        ClassLoader loader = new OverridingClassLoader(parent) {
            /** Hides what a deployed application lacks. Mockito would start threads of its own. */
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (name.startsWith("org.springframework.test.")) {
                    throw new ClassNotFoundException(name);
                }
                return super.loadClass(name, resolve);
            }

            @Override
            protected boolean isEligibleForOverriding(String name) {
                return reloaded.stream().anyMatch(name::startsWith);
            }
        };
        Thread.currentThread().setContextClassLoader(loader);
        try {
            ((Callable<?>) loader.loadClass("example.startup.restarted.Application")
                            .getConstructor()
                            .newInstance())
                    .call();
        } finally {
            Thread.currentThread().setContextClassLoader(parent);
        }
        return new WeakReference<>(loader);
    }
}
