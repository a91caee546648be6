package dev.once.integration.jdbc.catalog;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.EnumMap;
import java.util.Map;

/** Reads PostgreSQL's own catalog, which shows every user all definitions. */
final class PostgresCatalog {

    /** Printing a definition waits for locks on its tables, which the caller's own outer transaction may hold. */
    private static final String WAIT_BRIEFLY = "select pg_catalog.set_config('lock_timeout', '1s', true); ";

    private static final String RELATIONS = """
            (select c.oid, c.relname, c.relnamespace, c.relkind, c.relpersistence, c.relhassubclass
             from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = c.relnamespace
             where c.relkind in ('r', 'p', 'v', 'm', 'f', 'S') and n.nspname not in ('pg_catalog', 'information_schema'))
            """;

    private static final String RULE = """
            case %s when 'a' then 'no action' when 'r' then 'restrict' when 'c' then 'cascade' else 'set' end""";

    private static final Map<Fact, String> QUERIES = new EnumMap<>(Map.of(
            Fact.RELATION,
            """
            select relnamespace, relname,
                case when relpersistence = 't' then 'temporary' when relkind = 'v' then 'view' when relkind = 'S' then 'sequence'
                    when relkind = 'p' or (relkind = 'r' and not relhassubclass) then 'table' else 'keyless' end,
                case when relkind = 'v' then pg_catalog.pg_get_viewdef(oid) end
            from %s c""".formatted(RELATIONS),
            Fact.COLUMN,
            """
            select c.relnamespace, c.relname, a.attname, coalesce(base.typname, t.typname)
            from %s c
            join pg_catalog.pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
            join pg_catalog.pg_type t on t.oid = a.atttypid
            left join pg_catalog.pg_type base on base.oid = t.typbasetype
            where c.relkind in ('r', 'p')""".formatted(RELATIONS),
            Fact.UNIQUE,
            """
            select c.relnamespace, c.relname, i.indexrelid, a.attname, case when i.indisprimary then 'primary' end
            from %s c
            join pg_catalog.pg_index i on i.indrelid = c.oid
            join pg_catalog.pg_attribute a on a.attrelid = c.oid and a.attnum = i.indkey[0]
            where i.indisunique and i.indimmediate and i.indisvalid and i.indnkeyatts = 1 and i.indpred is null
                and i.indcollation[0] = a.attcollation""".formatted(RELATIONS),
            Fact.FOREIGN_KEY,
            """
            select child.relname, ca.attname, parent.relname, pa.attname, %s, %s
            from pg_catalog.pg_constraint k
            join pg_catalog.pg_class child on child.oid = k.conrelid
            join pg_catalog.pg_class parent on parent.oid = k.confrelid
            join pg_catalog.pg_attribute ca on ca.attrelid = k.conrelid and ca.attnum = any (k.conkey)
            join pg_catalog.pg_attribute pa on pa.attrelid = k.confrelid and pa.attnum = any (k.confkey)
            where k.contype = 'f'""".formatted(RULE.formatted("k.confdeltype"), RULE.formatted("k.confupdtype")),
            Fact.TRIGGER,
            """
            select c.relname::text,
                concat('on', case when t.tgtype & 4 > 0 then ' insert' end, case when t.tgtype & 8 > 0 then ' delete' end,
                    case when t.tgtype & 16 > 0 then ' update' end),
                quote_ident(p.proname) || '()'
            from %1$s c
            join pg_catalog.pg_trigger t on t.tgrelid = c.oid and not t.tgisinternal
            join pg_catalog.pg_proc p on p.oid = t.tgfoid
            union all
            select c.relname, case r.ev_type when '2' then 'update' when '3' then 'insert' else 'delete' end,
                substring(pg_catalog.pg_get_ruledef(r.oid) from ' DO (.*)')
            from %1$s c join pg_catalog.pg_rewrite r on r.ev_class = c.oid and r.ev_type <> '1'
            union all
            select c.relname, 'insert update', quote_ident(p.proname) || '()'
            from %1$s c
            join pg_catalog.pg_attrdef a on a.adrelid = c.oid
            join pg_catalog.pg_depend d on d.classid = 'pg_catalog.pg_attrdef'::regclass and d.objid = a.oid
            join pg_catalog.pg_proc p on d.refclassid = 'pg_catalog.pg_proc'::regclass and p.oid = d.refobjid""".formatted(RELATIONS),
            Fact.POLICY,
            """
            select c.relname, concat_ws(' and ', 'true',
                pg_catalog.pg_get_expr(p.polqual, p.polrelid), pg_catalog.pg_get_expr(p.polwithcheck, p.polrelid))
            from pg_catalog.pg_policy p join pg_catalog.pg_class c on c.oid = p.polrelid""",
            Fact.PARTITION,
            """
            select child.relname, parent.relname
            from pg_catalog.pg_inherits i
            join %1$s child on child.oid = i.inhrelid
            join %1$s parent on parent.oid = i.inhparent""".formatted(RELATIONS),
            Fact.ROUTINE,
            """
            select p.proname,
                case when l.lanname not in ('sql', 'plpgsql') then null when p.prosrc <> '' then p.prosrc
                    else substring(pg_catalog.pg_get_functiondef(p.oid) from 'LANGUAGE sql(.*)') end,
                case when p.provolatile = 'v' then 'writes' end
            from pg_catalog.pg_proc p
            join pg_catalog.pg_namespace n on n.oid = p.pronamespace
            join pg_catalog.pg_language l on l.oid = p.prolang
            where n.nspname not in ('pg_catalog', 'information_schema') and not exists (
                select from pg_catalog.pg_depend d
                where d.classid = 'pg_catalog.pg_proc'::regclass and d.objid = p.oid and d.deptype in ('e', 'i'))"""));

    private PostgresCatalog() {}

    /** The savepoint keeps a failure from the application's transaction, and takes back the locks and the setting. */
    static void read(Connection connection, boolean inTransaction, CatalogBuilder builder) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            if (inTransaction) {
                statement.execute("savepoint once_catalog");
            }
            try {
                for (Map.Entry<Fact, String> query : QUERIES.entrySet()) {
                    builder.addRows(query.getKey(), statement, WAIT_BRIEFLY + query.getValue());
                }
            } finally {
                if (inTransaction) {
                    statement.execute("rollback to savepoint once_catalog; release savepoint once_catalog");
                }
            }
        }
    }
}
