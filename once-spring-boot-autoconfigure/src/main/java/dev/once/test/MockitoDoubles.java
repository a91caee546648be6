package dev.once.test;

import dev.once.spring.advice.TestDoubles;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.IntStream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.mockito.Mockito;
import org.mockito.internal.matchers.LocalizedMatcher;
import org.mockito.internal.progress.MockingProgress;
import org.mockito.internal.progress.ThreadSafeMockingProgress;
import org.mockito.internal.util.MockUtil;
import org.mockito.internal.verification.MockAwareVerificationMode;
import org.mockito.stubbing.OngoingStubbing;
import org.mockito.stubbing.Stubbing;
import org.mockito.verification.VerificationMode;
import org.springframework.util.ReflectionUtils;

/**
 * Lets a spy behind Once's proxy be stubbed and verified. Mockito does both by calling the method, so those calls must
 * reach it, while ordinary ones are still memoized. Only its internals tell the two apart.
 */
public final class MockitoDoubles implements TestDoubles {

    @Override
    public boolean isDouble(Object bean) {
        // Asking Mockito starts its agent, so that waits for a sign that it has made a mock.
        return (bean.getClass().getName().contains("$MockitoMock$") || hasInlineMocks())
                && Mockito.mockingDetails(bean).isMock();
    }

    /** The inline mock maker adds this class to the boot class path when it starts. */
    private static boolean hasInlineMocks() {
        try {
            Class.forName("org.mockito.internal.creation.bytebuddy.inject.MockMethodDispatcher", false, null);
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    @Override
    public MethodInterceptor wrap(Object target, MethodInterceptor advice, Runnable forget) {
        return isDouble(target) ? new Spy(target, advice, forget) : advice;
    }

    private static final class Spy implements MethodInterceptor {

        private final Object spy;
        private final MethodInterceptor advice;
        private final Runnable forget;
        private List<Stubbing> stubbings;

        Spy(Object spy, MethodInterceptor advice, Runnable forget) {
            this.spy = spy;
            this.advice = advice;
            this.forget = forget;
            this.stubbings = List.copyOf(Mockito.mockingDetails(spy).getStubbings());
        }

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            MockingProgress progress = ThreadSafeMockingProgress.mockingProgress();
            if (isForMockito(progress)) {
                return invocation.proceed();
            }
            forgetIfRestubbed();
            int calls = Mockito.mockingDetails(spy).getInvocations().size();
            Object result = advice.invoke(invocation);
            if (Mockito.mockingDetails(spy).getInvocations().size() == calls) {
                progress.reportOngoingStubbing(stubbingOnDemand(invocation));
            }
            return result;
        }

        /** Mockito's state can only be read by taking it, so it is put back. */
        private boolean isForMockito(MockingProgress progress) {
            List<LocalizedMatcher> matchers =
                    progress.getArgumentMatcherStorage().pullLocalizedMatchers();
            VerificationMode verification = progress.pullVerificationMode();
            if (verification != null) {
                progress.verificationStarted(verification);
            }
            matchers.forEach(each -> progress.getArgumentMatcherStorage().reportMatcher(each.getMatcher()));
            return (verification instanceof MockAwareVerificationMode mode
                            && MockUtil.areSameMocks(mode.getMock(), spy))
                    || !matchers.isEmpty()
                    || MockUtil.getInvocationContainer(spy).hasAnswersForStubbing();
        }

        private synchronized void forgetIfRestubbed() {
            List<Stubbing> now = List.copyOf(Mockito.mockingDetails(spy).getStubbings());
            if (now.size() != stubbings.size()
                    || IntStream.range(0, now.size()).anyMatch(i -> now.get(i) != stubbings.get(i))) {
                stubbings = now;
                forget.run();
            }
        }

        /** The spy did not see this call. If it turns out to stand inside {@code when(...)}, it is made then. */
        private OngoingStubbing<?> stubbingOnDemand(MethodInvocation invocation) {
            Method method = invocation.getMethod();
            @Nullable Object[] arguments = invocation.getArguments().clone();
            return (OngoingStubbing<?>) Proxy.newProxyInstance(
                    OngoingStubbing.class.getClassLoader(),
                    new Class<?>[] {OngoingStubbing.class},
                    (self, then, values) -> {
                        try {
                            ThreadSafeMockingProgress.mockingProgress().stubbingCompleted();
                            ReflectionUtils.makeAccessible(method);
                            return then.invoke(Mockito.when(method.invoke(spy, arguments)), values);
                        } catch (InvocationTargetException e) {
                            throw e.getTargetException();
                        }
                    });
        }
    }
}
