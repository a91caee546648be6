/** Internal: reads and checks the annotations, and applies them through proxies or weaving. */
@NullMarked
package dev.once.aop;

import org.jspecify.annotations.NullMarked;
