package dev.once.integration.jdbc.sql;

import java.util.Set;

/** The words of SQL that mean something to Once. */
final class Words {

    /** Statements that name all that they read and write. */
    static final Set<String> QUERIES =
            of("select with values table insert update delete merge replace truncate call explain");

    /** Statements that neither read nor write a table. */
    static final Set<String> SESSION = of("""
            set show reset use discard listen unlisten notify savepoint release analyze vacuum checkpoint describe desc
            deallocate close""");

    static final Set<String> TRANSACTION_OPTIONS = of("; work transaction tran isolation read deferrable");

    /** What only DDL, or a write that names no table in the usual place, begins with. */
    static final Set<String> DDL = of("create alter drop rename refresh copy load import grant revoke do");

    /** What a statement follows in the body of a routine. */
    static final Set<String> BEFORE_STATEMENT = of("; begin atomic then else loop do repeat");

    static final Set<String> CLOCK_VALUES = of("""
            current_timestamp current_date current_time localtime localtimestamp sysdate systimestamp utc_date utc_time
            utc_timestamp""");

    static final Set<String> CLOCK_FUNCTIONS = of("""
            now curdate curtime clock_timestamp statement_timestamp transaction_timestamp timeofday unix_timestamp getdate
            getutcdate sysdatetime""");

    static final Set<String> SESSION_VALUES =
            of("current_setting current_user session_user current_role sys_context session_context");

    static final Set<String> SEQUENCE_FUNCTIONS = of("nextval currval lastval setval");

    static final Set<String> LOCK_FUNCTIONS = of("""
            get_lock pg_advisory_lock pg_advisory_lock_shared pg_advisory_xact_lock pg_advisory_xact_lock_shared
            pg_try_advisory_lock pg_try_advisory_lock_shared pg_try_advisory_xact_lock pg_try_advisory_xact_lock_shared""");

    /** The database's own functions that take a query, or the name of a table, as a text. */
    static final Set<String> QUERY_FUNCTIONS = of("""
            query_to_xml query_to_xml_and_xmlschema table_to_xml table_to_xml_and_xmlschema schema_to_xml
            schema_to_xml_and_xmlschema database_to_xml database_to_xml_and_xmlschema cursor_to_xml ts_stat ts_rewrite
            crosstab crosstab2 crosstab3 crosstab4 connectby xpath_table dblink""");

    /** Functions that tell of the statement before. */
    static final Set<String> PREVIOUS_STATEMENT = of("found_rows row_count");

    /** What may stand before a bracket and leaves the number of rows alone: keywords, types and scalar functions. */
    static final Set<String> SCALAR = of("""
            select distinct from join on using where and or not in any all some exists as is like between when then else
            case by limit offset first next top values row array over filter union except intersect having
            cast convert coalesce nullif ifnull nvl if greatest least lower upper trim ltrim rtrim concat concat_ws length
            char_length substring substr left right replace position locate lpad rpad abs round floor ceil ceiling mod power
            extract date date_trunc to_char date_format year month day now md5
            char varchar character varying decimal numeric timestamp time""");

    static final Set<String> AGGREGATES = of("count sum min max avg row_number rank");

    private Words() {}

    /** Whether a word before a bracket is one that no application would name a routine that writes. */
    static boolean isCommon(String word) {
        return SCALAR.contains(word) || AGGREGATES.contains(word);
    }

    static Set<String> of(String words) {
        return Set.of(words.split("\\s+"));
    }
}
