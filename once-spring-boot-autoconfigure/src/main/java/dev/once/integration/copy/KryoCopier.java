package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.util.Pool;
import dev.once.core.result.Copier;
import dev.once.core.result.ResultRule;
import java.util.List;

/** The copier of one application context. A Kryo serves one thread at a time, so they are pooled. */
public final class KryoCopier implements Copier {

    private final Pool<CopyingKryo> pool;

    public KryoCopier(List<ResultRule> rules) {
        pool = new Pool<>(true, true) {
            @Override
            protected CopyingKryo create() {
                return new CopyingKryo(rules, (type, kryo) -> CopyMethods.of(type, kryo, rules));
            }
        };
    }

    @Override
    public Object checkedCopy(Object value) {
        return copy(value, true);
    }

    @Override
    public Object copy(Object checked) {
        return copy(checked, false);
    }

    private Object copy(Object value, boolean check) {
        CopyingKryo kryo = pool.obtain();
        try {
            return kryo.copyGraph(value, check);
        } finally {
            pool.free(kryo);
        }
    }
}
