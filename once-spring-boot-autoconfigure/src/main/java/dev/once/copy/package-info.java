/** Deep copies of results, made by Kryo and by Java serialization. */
@NullMarked
package dev.once.copy;

import org.jspecify.annotations.NullMarked;
