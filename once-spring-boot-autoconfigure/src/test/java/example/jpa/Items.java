package example.jpa;

import org.springframework.data.repository.CrudRepository;

interface Items extends CrudRepository<Item, Long> {}
