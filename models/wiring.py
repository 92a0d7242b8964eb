"""The triggers and views that each model needs, as the SQL calls that a migration makes to set them up."""

from collections.abc import Iterator, Sequence

from .base import Base, Reference, Result, Tracked

_OPERATIONS = ("insert", "update", "delete")

INVALID_HAUL = "validity <> 'V'"
"""The condition on a row of `obs.trawl_hauls` under which calculations leave out its sample."""


def _call(function: str, *arguments: str | Sequence[str] | None) -> str:
    def literal(value: str | Sequence[str] | None) -> str:
        if value is None:
            return "NULL"
        text = value if isinstance(value, str) else "{" + ",".join(value) + "}"
        return "'" + text.replace("'", "''") + "'"

    return f"CALL audit.{function}({', '.join(map(literal, arguments))})"


def _joins_down(table: str, chain: tuple[Reference, ...]) -> str:
    """Joins from `changed` rows at the top of a chain of references down to `target`, its first table."""
    tables = [table, *(ref.table for ref in chain[:-1])]
    aliases = ["target", *(f"via{n}" for n in range(1, len(chain))), "changed"]
    return " ".join(
        f"JOIN {tables[n]} {aliases[n]} ON {chain[n].match(aliases[n], aliases[n + 1])}"
        for n in reversed(range(len(chain)))
    )


def wiring(model: type[Base]) -> Iterator[str]:
    """The statements that a migration runs after it has created the model's table."""
    table = model.storage().fullname
    for ref in model.references_by_trigger():
        yield _call("enforce_reference", table, ref.columns, ref.table, ref.parent_columns)
    if issubclass(model, Result):
        if model.__shares_rows__:
            yield _call("share_rows", model.view_name(), model.table().comment)
        yield _call("expose_results", model.view_name())
    if issubclass(model, Tracked):
        yield _call("track_changes", table, model.scope_column())
        for chain in model.ancestors():
            joins = _joins_down(table, chain)
            yield _call("pass_changes", chain[-1].table, ["update"], table, model.scope_column(), joins)
            if chain[-1].table == "obs.samples":
                # A haul has its sample's key, and a valid one that comes or goes changes no result.
                invalid = f"{joins} AND changed.{INVALID_HAUL}"
                yield _call(
                    "pass_changes", "obs.trawl_hauls", _OPERATIONS, table, model.scope_column(), invalid
                )
        if (ref := model.__informs__) and issubclass(target := ref.parent, Tracked):
            joins = f"JOIN {ref.table} target ON {ref.match('changed', 'target')}"
            yield _call("pass_changes", table, _OPERATIONS, ref.table, target.scope_column(), joins)
