package dev.once.aop;

import dev.once.integration.security.CollectionCopyAdvisor;
import java.io.Serializable;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.DefaultPointcutAdvisor;

/** The stored form of the advisor that copies a result for {@code @PostFilter}. */
final class PostFilterCopy extends DefaultPointcutAdvisor {

    private static final long serialVersionUID = 1L;

    /** The stored advice names this method reference, and can be read only while the class has it. */
    PostFilterCopy() {
        super((MethodInterceptor & Serializable) PostFilterCopy::copy);
    }

    private static @Nullable Object copy(MethodInvocation invocation) throws Throwable {
        return CollectionCopyAdvisor.copy(invocation, "@PostFilter", false);
    }
}
