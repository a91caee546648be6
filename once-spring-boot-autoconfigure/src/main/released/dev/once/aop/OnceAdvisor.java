package dev.once.aop;

import java.io.Serializable;
import org.springframework.beans.factory.BeanFactory;

/** Holds the stored form of the advice on a proxy. */
final class OnceAdvisor {

    private OnceAdvisor() {}

    record Stored(BeanFactory beans) implements Serializable {

        private Object readResolve() {
            return beans.getBean(dev.once.spring.proxy.OnceAdvisor.class);
        }
    }
}
