package dev.once.integration.security;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Finds where the application keeps its security context. */
final class SecurityHolders {

    private final ListableBeanFactory beans;
    private volatile @Nullable SecurityHolder ofBean;
    private volatile @Nullable SecurityHolder ofStatic;
    private volatile boolean searched;

    SecurityHolders(ListableBeanFactory beans) {
        this.beans = beans;
    }

    /** An application's own strategy bean replaces the static holder, as it does for Spring Security. */
    SecurityHolder main() {
        if (!searched) {
            String[] names = BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                    beans, SecurityContextHolderStrategy.class, true, false);
            SecurityContextHolderStrategy bean = names.length == 0
                    ? null
                    : beans.getBeanProvider(SecurityContextHolderStrategy.class).getIfUnique();
            ofBean = bean == null ? null : new SecurityHolder(bean);
            searched = true;
        }
        SecurityHolder own = ofBean;
        return own != null ? own : ofStatic();
    }

    /** The static holder, if {@link #main} has found another. The application's code may still use it. */
    @Nullable
    SecurityHolder other() {
        SecurityHolder own = ofBean;
        return own == null || own.strategy() == SecurityContextHolder.getContextHolderStrategy() ? null : ofStatic();
    }

    private SecurityHolder ofStatic() {
        SecurityContextHolderStrategy strategy = SecurityContextHolder.getContextHolderStrategy();
        SecurityHolder known = ofStatic;
        if (known == null || known.strategy() != strategy) {
            known = new SecurityHolder(strategy);
            ofStatic = known;
        }
        return known;
    }
}
