package example.data;

import dev.once.Once;
import dev.once.OnceFlush;
import java.util.Optional;
import org.springframework.data.repository.CrudRepository;

interface Products extends CrudRepository<Product, Long> {

    @Once(key = "#name")
    long countByName(String name);

    @Once
    @Override
    Optional<Product> findById(Long id);

    @OnceFlush
    @Override
    <S extends Product> S save(S product);
}
