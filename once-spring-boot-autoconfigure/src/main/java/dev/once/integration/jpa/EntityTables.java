package dev.once.integration.jpa;

import dev.once.core.label.LabelSet;
import dev.once.core.spi.DatabaseTables;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.metamodel.mapping.BasicEntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.EntityType;
import org.hibernate.type.Type;

/** Makes the current run depend on the rows and tables that a persistence context's entities and collections were read from. */
final class EntityTables {

    /** A name that no table has, so that the run depends on every write. */
    private static final String ANY_TABLE = "";

    private final DatabaseTables database;
    private final Set<String> whole = new HashSet<>();
    private final Set<EntityPersister> seen = new HashSet<>();

    private EntityTables(DatabaseTables database) {
        this.database = database;
    }

    static void follow(SessionImplementor session, DatabaseTables database) {
        EntityTables tables = new EntityTables(database);
        PersistenceContext context = session.getPersistenceContextInternal();
        boolean byRows = context.getNumberOfManagedEntities() <= LabelSet.MAX_LABELS;
        for (Map.Entry<Object, EntityEntry> each : context.reentrantSafeEntityEntries()) {
            tables.add(each.getValue(), byRows);
        }
        context.forEachCollectionEntry(
                (collection, entry) -> {
                    CollectionPersister persister = entry.getLoadedPersister();
                    if (persister != null && collection.wasInitialized()) {
                        tables.whole.addAll(List.of(persister.getCollectionSpaces()));
                        if (persister.getAttributeMapping().getElementDescriptor()
                                instanceof EntityValuedModelPart element) {
                            tables.addTablesOf(element.getEntityMappingType().getEntityPersister());
                        }
                    }
                },
                true);
        for (EntityPersister persister : tables.seen) {
            tables.addOtherTablesOf(persister, session);
        }
        tables.whole.forEach(table -> database.read(table, null, null));
    }

    private void add(EntityEntry entry, boolean byRows) {
        EntityPersister persister = entry.getPersister();
        seen.add(persister);
        // An insert flushes no row, so an entity that is yet to be inserted depends on its table.
        boolean isRow = entry.isExistsInDatabase()
                && (entry.getStatus() == Status.MANAGED || entry.getStatus() == Status.READ_ONLY);
        if (byRows
                && isRow
                && persister.getPropertySpaces().length == 1
                && persister.getIdentifierMapping() instanceof BasicEntityIdentifierMapping id) {
            database.read(persister.getPropertySpaces()[0], id.getSelectionExpression(), entry.getId());
        } else {
            addTablesOf(persister);
        }
    }

    /** A formula may read any table, and whether a one-to-one association is empty is decided in its target's table. */
    private void addOtherTablesOf(EntityPersister persister, SessionImplementor session) {
        persister.forEachSelectable((index, selectable) -> {
            if (selectable.isFormula()) {
                whole.add(ANY_TABLE);
            }
        });
        for (Type type : persister.getPropertyTypes()) {
            if (type instanceof EntityType association && association.isOneToOne()) {
                addTablesOf(session.getEntityPersister(association.getAssociatedEntityName(), null));
            }
        }
    }

    private void addTablesOf(EntityPersister persister) {
        whole.addAll(List.of(persister.getPropertySpaces()));
    }
}
