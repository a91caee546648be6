package dev.once.aop;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The plans of every subject of one context, each made once. */
final class Plans {

    private final Declarations declarations;
    private final Planner planner;
    private final Reach reach;
    private final Map<Subject, List<Plan>> bySubject = new ConcurrentHashMap<>();
    private final Set<Class<?>> read = new HashSet<>();

    Plans(Declarations declarations, Planner planner, Reach reach) {
        this.declarations = declarations;
        this.planner = planner;
        this.reach = reach;
    }

    /** A subject's plans. A subject that was not known at start-up is checked now. */
    List<Plan> of(Subject subject) {
        List<Plan> plans = bySubject.get(subject);
        if (plans != null) {
            return plans;
        }
        Set<String> report = new LinkedHashSet<>();
        plans = prepare(subject, report);
        if (!report.isEmpty()) {
            throw new MisuseException(report);
        }
        return plans;
    }

    @Nullable
    Plan find(Subject subject, Declared declared) {
        for (Plan plan : of(subject)) {
            if (plan.declared().method().equals(declared.method())) {
                return plan;
            }
        }
        return null;
    }

    /** Checks a subject, adding its faults to the report, and makes its plans if it has none. */
    synchronized List<Plan> prepare(Subject subject, Collection<String> report) {
        List<Plan> known = bySubject.get(subject);
        Collection<Declared> all = declarations.of(subject.type());
        if (known != null || all.isEmpty()) {
            return known == null ? List.of() : known;
        }
        Set<String> own = new LinkedHashSet<>();
        if (subject.isBean()) {
            all.forEach(declared -> reach.check(subject, declared, own));
            all.stream()
                    .filter(declared -> declared.isStatic() && reach.isWoven(declared))
                    .forEach(declared ->
                            prepare(Subject.statics(declared.method().getDeclaringClass()), own));
        }
        List<Declared> methods = all.stream()
                .filter(declared -> subject.kind() == Subject.Kind.STATIC
                        ? declared.isStatic() && declared.method().getDeclaringClass() == subject.type()
                        : !declared.isStatic())
                .toList();
        List<Plan> plans = planner.plan(subject, methods, own);
        report.addAll(own);
        if (own.isEmpty()) {
            bySubject.put(subject, plans);
            warnOfSelfCalls(subject, methods);
        }
        return plans;
    }

    Stream<Map.Entry<Subject, List<Plan>>> all() {
        return bySubject.entrySet().stream();
    }

    private void warnOfSelfCalls(Subject subject, List<Declared> methods) {
        List<Declared> proxied =
                methods.stream().filter(declared -> !reach.isWoven(declared)).toList();
        if (subject.isBean() && !proxied.isEmpty() && read.add(subject.type())) {
            SelfCalls.find(subject.type(), proxied)
                    .forEach(call -> Faults.of(List.of(), call.callee().annotation(), subject.name(), call.callee())
                            .warn(call.caller() + " calls " + call.callee().name()
                                    + " from inside the same object, which a proxy cannot see, so "
                                    + "the annotation does nothing for that call. Use Memo.once, weave the class "
                                    + "(once.mode=aspectj), or move the method to a second bean"));
        }
    }
}
