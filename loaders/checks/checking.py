"""Running every declared check that applies to a table."""

from ...database.driver import Connection
from ..layout.tables import Table
from . import class_widths, other_years, plausibility, positions, species_names
from .declaration import CHECKS

DECLARING = (plausibility, class_widths, positions, other_years, species_names)


def run_checks(connection: Connection, table: Table) -> None:
    for each in CHECKS if len(table) else []:
        if each.applies_to(table):
            each.run(connection, table)
