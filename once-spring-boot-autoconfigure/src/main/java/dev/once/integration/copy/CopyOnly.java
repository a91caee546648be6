package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.Kryo;
import com.esotericsoftware.kryo.kryo5.Serializer;
import com.esotericsoftware.kryo.kryo5.io.Input;
import com.esotericsoftware.kryo.kryo5.io.Output;
import java.util.function.BiFunction;

/** A Kryo serializer for objects that can be built only from the copies of their parts. It writes nothing. */
class CopyOnly extends Serializer<Object> {

    private final BiFunction<CopyingKryo, Object, Object> method;

    CopyOnly(BiFunction<CopyingKryo, Object, Object> method) {
        this.method = method;
    }

    /** For objects that cannot change. */
    static CopyOnly sharing() {
        CopyOnly serializer = new CopyOnly((kryo, value) -> value);
        serializer.setImmutable(true);
        return serializer;
    }

    @Override
    public Object copy(Kryo kryo, Object original) {
        CopyingKryo copying = (CopyingKryo) kryo;
        return copying.remember(original, method.apply(copying, original));
    }

    @Override
    public void write(Kryo kryo, Output output, Object value) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Object read(Kryo kryo, Input input, Class<?> type) {
        throw new UnsupportedOperationException();
    }
}
