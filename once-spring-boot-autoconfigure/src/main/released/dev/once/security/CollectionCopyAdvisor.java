package dev.once.security;

import java.io.Serializable;
import java.lang.annotation.Annotation;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.support.DefaultPointcutAdvisor;

/** The stored form of the advisors that copy a result for Spring Security to edit. */
final class CollectionCopyAdvisor extends DefaultPointcutAdvisor {

    private static final long serialVersionUID = 1L;

    /** The stored advice names this lambda. The compiler derives that name from these parameters, so they must stay. */
    CollectionCopyAdvisor(Class<? extends Annotation> editor, boolean nested, int onceOrder) {
        super((MethodInterceptor & Serializable) invocation -> dev.once.integration.security.CollectionCopyAdvisor.copy(
                invocation, "@" + editor.getSimpleName(), nested));
        setOrder(onceOrder);
    }
}
