"""The views of results that the database has, found in its catalogue so that a plug-in's are among them."""

from collections import defaultdict
from dataclasses import dataclass

from psycopg import sql

from ..database.driver import Connection
from ..database.statements import rows, trusted
from .reading import Run
from .selection import SPECIES_COLUMNS, STOCK_COLUMNS, Selection
from .subject import Table

_VIEWS = """
    SELECT v.relname::text AS name, obj_description(v.oid, 'pg_class') AS about,
           array_agg(attname::text ORDER BY attnum) AS columns,
           array_agg(quote_ident(attname) ORDER BY attnum) AS quoted
    FROM pg_class v JOIN pg_class h ON h.relname = v.relname || '_history' AND h.relnamespace = v.relnamespace
    JOIN pg_attribute ON attrelid = h.oid AND attnum > 0 AND NOT attisdropped
    WHERE v.relnamespace = 'derived'::regnamespace AND v.relkind = 'v' AND has_table_privilege(h.oid, 'SELECT')
    GROUP BY v.oid, v.relname HAVING 'run_id' = ANY (array_agg(attname)) ORDER BY v.oid"""


@dataclass(frozen=True)
class ResultView:
    name: str
    about: str | None
    columns: list[str]
    quoted: list[str]

    def as_table(self) -> Table:
        """Return the whole view as a table of the report, latest year first."""
        shown = [name for name in self.quoted if name not in ("run_id", "group_id")]
        order = ["year DESC"] * ("year" in self.columns) + [f"{n + 1}" for n in range(min(len(shown), 4))]
        title = (self.about or self.name).partition(". ")[0].rstrip(".")
        return Table(title, self.name, " ".join(shown), ", ".join(order))


def views_with_rows(
    connection: Connection, runs: list[Run], selection: Selection | None = None
) -> dict[int | None, list[ResultView]]:
    """Return, for each run's number, the views in which it has rows. With a selection, only its rows count."""
    found: dict[int | None, list[ResultView]] = defaultdict(list)
    numbers = ", ".join(str(run.run_id) for run in runs if run.run_id)
    if not numbers:
        return found
    views = [ResultView(**row) for row in rows(connection, _VIEWS)]
    queries = []
    for n, view in enumerate(views):
        table = sql.Identifier("derived", f"{view.name}_history").as_string(connection)
        tests = [
            "run_id = wanted",
            *(selection.conditions(connection, view.columns, named=True) if selection else []),
        ]
        queries.append(
            f"SELECT {n}, wanted FROM unnest(ARRAY[{numbers}]) wanted, "
            f"LATERAL (SELECT FROM {table} WHERE {' AND '.join(tests)} LIMIT 1) one"
        )
    for n, run_id in sorted(connection.execute(trusted(" UNION ALL ".join(queries)))):
        found[run_id].append(views[n])
    return found


def selected(connection: Connection, runs: list[Run], selection: Selection) -> list[Run]:
    """Return the runs that have something to say about the selection."""
    runs = [run for run in runs if run.calculation in selection.calculations or not selection.calculations]
    if not selection.narrows_rows:
        return runs
    written, matching = views_with_rows(connection, runs), views_with_rows(connection, runs, selection)

    def has(views: list[ResultView], columns: tuple[str, ...]) -> bool:
        return any(set(columns) & set(view.columns) for view in views)

    def is_selected(run: Run) -> bool:
        whole, part, species = written[run.run_id], matching[run.run_id], run.parameters.get("species")
        if selection.species and isinstance(species, str) and species not in selection.species:
            return False
        if not whole:
            # It failed or gave no rows, which a reader should hear of unless it is about another stock.
            return not selection.stocks or run.parameters.get("stock") in (None, *selection.stocks)
        years = ("year", "first_year")
        return (
            (not selection.species or isinstance(species, str) or has(part, SPECIES_COLUMNS))
            and (
                not selection.stocks
                or has(part, STOCK_COLUMNS)
                or run.parameters.get("stock") in selection.stocks
            )
            and (not selection.years or has(part, years) or not has(whole, years))
        )

    return [run for run in runs if is_selected(run)]
