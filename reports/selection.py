"""Narrowing a report to some species, stocks, years or calculations."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import pandas as pd
from psycopg import sql

from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.species import SpeciesNames
from ..database.statements import scalars

SPECIES_COLUMNS = ("species", "target_species", "bycatch_species")
STOCK_COLUMNS = ("stock", "from_stock", "to_stock")
_FIRST_YEAR, _LAST_YEAR = 0, 9999


def parse_years(text: str) -> tuple[int, int]:
    """Return the first and last year of a span written as 2010-2020, 2010-, -2020 or 2020."""
    found = re.fullmatch(r"(\d{4})?(\s*[-–:]\s*)?(\d{4})?", text.strip())
    first, dash, last = found.groups() if found else (None, None, None)
    if not (first or last) or (first and last and not dash):
        raise PilchardError(f"{text!r} is not a span of years. Write 2010-2020, 2010-, -2020 or 2020.")
    years = int(first or _FIRST_YEAR), int(last or _LAST_YEAR) if dash else int(first or last or 0)
    if years[0] > years[1]:
        raise PilchardError(f"The years {text} run backwards. Write {years[1]}-{years[0]}.")
    return years


@dataclass(frozen=True)
class Selection:
    """What a report is about. A part that is empty narrows nothing.

    A row with no species, stock or year of its own is kept, since it holds for them all.
    """

    species: tuple[str, ...] = ()
    stocks: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    calculations: tuple[str, ...] = ()

    @classmethod
    def checked(
        cls,
        connection: Connection,
        species: Sequence[str] = (),
        stocks: Sequence[str] = (),
        years: str | None = None,
        calculations: Sequence[str] = (),
    ) -> "Selection":
        """Return the selection with species under their scientific names. Refuse a name that is not stored."""
        names = SpeciesNames(connection)
        in_use = scalars(connection, "SELECT calculation FROM audit.calculations WHERE retired_at IS NULL")
        _refuse_unknown("calculation", calculations, in_use)
        if stocks:
            _refuse_unknown("stock", stocks, _stored_stocks(connection))
        span = None if years is None else parse_years(years)
        return cls(tuple(map(names.resolve, species)), tuple(stocks), span, tuple(calculations))

    @property
    def narrows_rows(self) -> bool:
        return bool(self.species or self.stocks or self.years)

    @property
    def words(self) -> str:
        """The selection as a reader would say it, or nothing if it is everything."""
        parts = [", ".join(self.species)]
        parts += [f"stock {name}" for name in self.stocks]
        if self.years:
            first, last = self.years
            span = f"from {first}" if last == _LAST_YEAR else f"{first}–{last}"
            parts.append(str(first) if first == last else f"up to {last}" if first == _FIRST_YEAR else span)
        parts += [f"calculation {name}" for name in self.calculations]
        return " · ".join(filter(None, parts))

    def _names(self, columns: Collection[str]) -> list[tuple[list[str], tuple[str, ...]]]:
        """Return each list of names that applies, with the columns of which one must hold such a name."""
        wanted = ((SPECIES_COLUMNS, self.species), (STOCK_COLUMNS, self.stocks))
        found = [([name for name in those if name in columns], names) for those, names in wanted]
        return [(present, names) for present, names in found if present and names]

    def narrow(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the rows that are selected."""
        for columns, names in self._names(rows.columns):
            rows = rows[
                rows[columns].isin(names).any(axis="columns") | rows[columns].isna().all(axis="columns")
            ]
        if self.years and "year" in rows:
            rows = rows[rows["year"].isna() | rows["year"].between(*self.years)]
        if self.years and {"first_year", "last_year"} <= set(rows):
            rows = rows[~((rows["first_year"] > self.years[1]) | (rows["last_year"] < self.years[0]))]
        return rows

    def conditions(
        self, connection: Connection, columns: Collection[str], *, named: bool = False
    ) -> list[str]:
        """Return `narrow` as SQL conditions on these columns. With `named`, a row must name a selected stock."""
        found = []
        for present, names in self._names(columns):
            tests = [f"{column} IN ({literals(connection, names)})" for column in present]
            if not named:
                tests.append(" AND ".join(f"{column} IS NULL" for column in present))
            found.append(f"({' OR '.join(tests)})")
        if self.years and "year" in columns:
            found.append(f"(year BETWEEN {self.years[0]} AND {self.years[1]} OR year IS NULL)")
        if self.years and {"first_year", "last_year"} <= set(columns):
            found.append(f"(first_year <= {self.years[1]} AND last_year >= {self.years[0]}) IS NOT FALSE")
        return found


EVERYTHING = Selection()


def literals(connection: Connection, values: Collection[str | int]) -> str:
    """Return values quoted for SQL, with commas between."""
    return ", ".join(sql.Literal(value).as_string(connection).strip() for value in values) or "NULL"


def _stored_stocks(connection: Connection) -> list[str]:
    """Return the stocks that any input or result names."""
    tables = scalars(
        connection,
        """SELECT c.oid::regclass::text FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attname = 'stock'
           WHERE relkind = 'r' AND relnamespace::regnamespace::text IN ('ref', 'obs', 'derived')
             AND has_table_privilege(c.oid, 'SELECT')""",
    )
    query = " UNION ".join(f"SELECT stock::text FROM {table} WHERE stock IS NOT NULL" for table in tables)
    return scalars(connection, query)


def _refuse_unknown(what: str, names: Sequence[str], stored: list[str]) -> None:
    for name in names:
        if name not in stored:
            choices = f"Choose from: {', '.join(sorted(stored))}." if stored else "None is stored."
            raise PilchardError(f"There is no {what} named {name!r}. {choices}")
