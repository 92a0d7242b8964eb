"""The privileges behind each kind of access. They are granted to each role directly, in this database only."""

from psycopg import sql

from ...models import Base, Result, Tracked
from ...models.base import SCHEMAS, models
from ..catalogue import analysis_views
from ..driver import Connection
from ..statements import scalars, trusted

_RUN, _LOAD = ("audit.runs", "run_id"), ("audit.loads", "load_id")
# The audit tables that custodians add to, each with the record that must be still unfinished.
# Only triggers write the others.
_ADDED_TO = {
    **dict.fromkeys(("files", "loads", "undos", "calculations", "runs", "publications", "retirements")),
    **dict.fromkeys(("run_inputs", "run_sources", "run_loads", "run_groups", "run_notes"), _RUN),
    **dict.fromkeys(("load_counts", "load_overlaps", "load_receipts", "load_warnings"), _LOAD),
    "file_chunks": ("audit.files", "sha256"),
}
_MARKERS = "audit.analyst_access, audit.custodian_access, audit.vessel_access"
_CUSTODIANS_FUNCTIONS = "audit.current_revision, audit.finish_run, audit.judge_run, audit.make_official"


def _run(connection: Connection, role: str, *statements: str) -> None:
    names = {"role": sql.Identifier(role), "database": sql.Identifier(connection.info.dbname)}
    connection.execute(sql.SQL(trusted("; ".join(statements))).format(**names))


def _relations(connection: Connection, wanted: list[type[Base]]) -> str:
    """The models' tables and views, the views of the audit trail, and those of analysis that read no other table."""
    names = [table.fullname for model in wanted for table in {model.table(), model.storage()}]
    for model in wanted:
        if issubclass(model, Result):
            names += [f"derived.{model.view_name()}", f"derived.{model.view_name()}_published"]
    withheld = {model.table().fullname for model in models() if model not in wanted}
    names += [view.name for view in analysis_views(connection) if withheld.isdisjoint(view.reads)]
    views = "SELECT format('audit.%I', viewname) FROM pg_views WHERE schemaname = 'audit'"
    return ", ".join([*names, *scalars(connection, views)])


def take_away(connection: Connection, role: str) -> None:
    """Revoke all that `give` grants, on the tables of a plug-in that is no longer installed too."""
    # A table that the owner made and granted by hand has neither Pilchard's triggers nor its views.
    of_plugins = scalars(
        connection,
        """SELECT format('%I.%I', nspname, relname) FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
           WHERE EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = 'begin_change')
              OR nspname = 'derived' AND relkind IN ('r', 'v') AND EXISTS (
                     SELECT FROM regexp_replace(relname, '_(history|published)$', '') name,
                                 unnest(ARRAY[relname::text, name]) base
                     WHERE to_regclass(format('derived.%I', base || '_history')) IS NOT NULL
                       AND to_regclass(format('derived.%I', base || '_published')) IS NOT NULL)""",
    )
    relations = ", ".join([_relations(connection, models()), *of_plugins])
    _run(
        connection,
        role,
        f"REVOKE ALL ON {relations.replace('{', '{{').replace('}', '}}')} FROM {{role}}",
        f"REVOKE ALL ON FUNCTION {_MARKERS}, {_CUSTODIANS_FUNCTIONS} FROM {{role}}",
        f"REVOKE ALL ON SCHEMA {', '.join(SCHEMAS)} FROM {{role}}",
        "REVOKE ALL ON public.alembic_version FROM {role}",
        "REVOKE CONNECT, TEMPORARY ON DATABASE {database} FROM {role}",
    )


def give(connection: Connection, role: str, access: str, vessels: bool) -> None:
    """Sets the role's privileges to exactly those of an analyst or a custodian."""
    take_away(connection, role)
    allowed = [model for model in models() if vessels or not model.__confidential__]
    _run(
        connection,
        role,
        "REVOKE TEMPORARY ON DATABASE {database} FROM PUBLIC",
        "GRANT CONNECT ON DATABASE {database} TO {role}",
        f"GRANT USAGE ON SCHEMA {', '.join(SCHEMAS)} TO {{role}}",
        f"GRANT SELECT ON public.alembic_version, {_relations(connection, allowed)} TO {{role}}",
        f"GRANT EXECUTE ON FUNCTION audit.{access}_access{', audit.vessel_access' * vessels} TO {{role}}",
    )
    if access == "custodian":
        _attach_guards(connection)
        _run(
            connection,
            role,
            "GRANT TEMPORARY ON DATABASE {database} TO {role}",
            f"GRANT EXECUTE ON FUNCTION {_CUSTODIANS_FUNCTIONS} TO {{role}}",
            "GRANT UPDATE (retired_at) ON audit.calculations TO {role}",
            *(
                f"GRANT {rights} ON {model.storage().fullname} TO {{role}}"
                for model in allowed
                if (rights := _writing(model))
            ),
            # A role that could lower the limit could read all that it withholds.
            *["GRANT INSERT (min_vessels) ON audit.vessel_limits TO {role}"] * vessels,
        )


def _writing(model: type[Base]) -> str:
    if issubclass(model, Tracked):
        return "INSERT, UPDATE, DELETE"
    if issubclass(model, Result):
        return "INSERT"
    if model.table().name not in _ADDED_TO:
        return ""
    # The server alone numbers a record, and says who made it and when.
    stamped = ("_by", "loaded_at", "undone_at", "created_at", "retired_at", "finished_at", "published_at")
    given = [
        f'"{column.name}"'
        for column in model.table().columns
        if not column.identity
        and not column.name.endswith(stamped)
        and not (column.name == "revision" and column.server_default is not None)
    ]
    return f"INSERT ({', '.join(given)})"


def _attach_guards(connection: Connection) -> None:
    query = "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'insert_guard'"
    guarded = set(scalars(connection, query))
    call = "CALL audit.add_trigger('guard', %s, %s, %s, %s::text[])"
    for model in models():
        table = model.storage().fullname
        if table in guarded:
            continue
        if issubclass(model, Tracked):
            for operation in ("insert", "update"):
                connection.execute(call, [table, operation, "audit.guard_origin", []])
        elif parent := _RUN if issubclass(model, Result) else _ADDED_TO.get(model.table().name):
            connection.execute(call, [table, "insert", "audit.guard_addition", list(parent)])
