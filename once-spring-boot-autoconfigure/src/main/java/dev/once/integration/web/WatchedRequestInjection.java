package dev.once.integration.web;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpSession;
import java.io.Serializable;
import java.util.List;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.PriorityOrdered;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.context.request.WebRequest;

/** The request or session that Spring injects into a singleton is a request-scoped bean in all but name, and is watched as one. */
public final class WatchedRequestInjection implements BeanFactoryPostProcessor, PriorityOrdered {
    /** Spring injects a proxy that asks at each call only for a factory that is serializable. HTTP sessions hold this name. */
    public record Current(Class<?> type) implements ObjectFactory<Object>, Serializable {
        @Override
        public Object getObject() {
            WatchedBeanScope.noteRead(type == HttpSession.class);
            if (!(RequestContextHolder.currentRequestAttributes() instanceof ServletRequestAttributes current)) {
                throw new IllegalStateException("The current request is no servlet request");
            }
            if (type == WebRequest.class) {
                return new ServletWebRequest(current.getRequest(), current.getResponse());
            }
            return type == HttpSession.class ? current.getRequest().getSession() : current.getRequest();
        }
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        for (Class<?> type : List.of(ServletRequest.class, HttpSession.class, WebRequest.class)) {
            beans.registerResolvableDependency(type, new Current(type));
        }
    }

    /** First, so that an application's own replacement wins. */
    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
