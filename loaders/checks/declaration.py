"""How a check beyond a column's own bounds is declared. Impossible values are errors, and unlikely ones warnings.

To add one, write a function of a table and declare the columns that it needs. It then runs on every kind that
has them, or on the kinds named. The thresholds are assumed guards against slips, and not estimates.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ...database.driver import Connection
from ..layout.tables import Table

Run = Callable[[Connection, Table], None]


@dataclass(frozen=True)
class Check:
    run: Run
    columns: tuple[str, ...]
    kinds: tuple[str, ...]

    def applies_to(self, table: Table) -> bool:
        return all(name in table for name in self.columns) and table.kind.name in (
            self.kinds or [table.kind.name]
        )


CHECKS: list[Check] = []


def check(*columns: str, kinds: tuple[str, ...] = ()) -> Callable[[Run], Run]:
    def declare(run: Run) -> Run:
        CHECKS.append(Check(run, columns, kinds))
        return run

    return declare
