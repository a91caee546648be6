/** Internal: the way in through Spring's proxies. */
@NullMarked
package dev.once.spring.proxy;

import org.jspecify.annotations.NullMarked;
