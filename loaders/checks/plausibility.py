"""Checks of measurements, dates and totals that a file allows by itself."""

import datetime as dt

import numpy as np
import pyarrow as pa

from ...database.driver import Connection
from ..cells import Cells, groups, pc
from ..layout.tables import Table
from .declaration import check
from .references import survey_facts
from .species_names import UNDER_CODE


@check("species", "length_cm")
def _length_fits_species(connection: Connection, table: Table) -> None:
    longest = dict(connection.execute("SELECT species, max_length_cm FROM ref.species").fetchall())
    species = table["species"].used()
    too_long = table["length_cm"].numbers() > species.apply(longest.get, pa.float64()).numbers()
    for name in ("count", "number"):
        if name in table:
            too_long &= table[name].numbers() != 0  # a wide table may have empty classes beyond any fish
    messages = species.apply(
        lambda name: (
            f"is longer than any {name} ({longest.get(name) or 0:g} cm). If the lengths are in "
            "millimetres, give --unit length_cm=mm"
        )
    )
    table.flag(too_long, "length_cm", messages)


@check("length_cm", kinds=("fish",))
def _length_is_not_metres(_: Connection, table: Table) -> None:
    message = "is under 1 cm. If the lengths are in metres, give --unit length_cm=m"
    table.warn(table["length_cm"].numbers() < 1, "length_cm", message)


@check("species", "length_cm", "weight_g", kinds=("fish",))
def _weight_fits_length(_: Connection, table: Table) -> None:
    """Compares Fulton's condition factor, 100 W / L³, with its median for the species in the file."""
    condition = table["length_cm"].numbers() ** -3.0
    condition *= 100 * table["weight_g"].numbers()
    species, known = table["species"].compact(), np.isfinite(condition)
    usual = np.full(len(species.values), np.nan)
    for code in range(len(usual)):
        if (own := condition[known & (species.codes == code)]).size >= 10:
            usual[code] = np.median(own)
    absurd = (condition < 0.05) | (condition > 10)
    # Hairtails and krill are rightly far from the shape of a sardine, and only their code says what they are.
    absurd &= ~species.where([str(name).startswith(UNDER_CODE) for name in species.values.to_pylist()])
    condition /= usual[species.codes]
    table.warn(absurd, "weight_g", "is unlike any fish of that length. Check the units of both")
    table.warn(~absurd & (condition > 2.5), "weight_g", "is over 2.5 times the usual weight at that length")
    table.warn(~absurd & (condition < 0.4), "weight_g", "is under 0.4 times the usual weight at that length")


@check("count", kinds=("lengths",))
def _frequency_is_complete(_: Connection, table: Table) -> None:
    message = "is an unknown count, so calculations will leave its sample out. If there were no fish, write 0"
    if table.written["count"].in_file:  # the reader of a standard format gives its own reason
        table.warn(table["count"].blank() & ~table.unread(["count"]), "count", message)


@check("duration_minutes")
def _duration_is_in_minutes(_: Connection, table: Table) -> None:
    minutes = table["duration_minutes"].numbers()
    if len(known := minutes[np.isfinite(minutes)]):
        remedy = "If so, give --unit duration_minutes="
        if np.median(known) < 3:
            table.warn(
                minutes < 3, "duration_minutes", f"is under 3 minutes, and may be in hours. {remedy}hours"
            )
        if np.median(known) > 720:
            table.warn(
                minutes > 720, "duration_minutes", f"is over 12 hours, and may be in seconds. {remedy}seconds"
            )


@check("gonad_g", kinds=("fish",))
def _gonad_was_weighed(_: Connection, table: Table) -> None:
    message = "may mean that the gonad was not weighed. If so, give --missing gonad_g=0"
    table.warn(table["gonad_g"].isin([0.0]), "gonad_g", message)


@check()
def _dates_are_plausible(connection: Connection, table: Table) -> None:
    for name in (name for name in ("date", "time") if name in table):
        days = table[name].with_values(table[name].values.cast(pa.date32(), safe=False))
        tomorrow = dt.date.today() + dt.timedelta(days=1)
        table.warn(days.where(pc.greater(days.values, tomorrow)), name, "is in the future")
        zeros = [dt.date(1899, 12, 30), dt.date(1899, 12, 31), dt.date(1900, 1, 1), dt.date(1970, 1, 1)]
        table.warn(days.isin(zeros), name, "is a computer's day zero, and may stand for a missing date")
        if "survey" in table:
            years = survey_facts(connection, table, "year")
            gap = np.abs(days.with_values(pc.year(days.values)).numbers() - years.numbers())
            messages = years.apply(lambda year: f"is far from its survey's year, {year}. Correct one of them")
            table.flag(gap > 10, name, messages)
            table.warn((gap > 1) & (gap <= 10), name, messages)


@check()
def _nines_are_not_codes(_: Connection, table: Table) -> None:
    """99, 999 and the like, where they stand far above every other value of a column."""
    for name in (name for name in table.columns if table.kind.fields[name].is_number):
        values = table[name].used().values.drop_null().unique().to_numpy()
        top = values.max(initial=0)
        if (
            len(values) > 2
            and top in (99, 99.9, 999, 999.9, 9999, 99999)
            and top > 3 * values[values < top].max()
        ):
            message = f"may stand for a missing value. If so, give --missing {name}={top:g}"
            table.warn(table[name].numbers() == top, name, message)


@check(kinds=("eggs", "annual-catch", "landings", "raised-lengths"))
def _totals_are_not_counted_twice(_: Connection, table: Table) -> None:
    """A row whose stage, stock, quarter or the like is "total" or blank, beside the parts that it sums."""
    amount = table[table.amounts()[0]].numbers()
    for name in (name for name in table.kind.keys if name in table and table.kind.fields[name].nullable):
        words = table[name].values.cast(pa.string())
        labelled = table[name].where(pc.match_substring_regex(words, r"(?i)^(?:totals?|all|sum)$"))
        whole = labelled | table[name].blank()
        if not whole.any() or whole.all():
            continue
        group = groups([table[key] for key in table.kind.keys if key != name], len(table))[1]
        parts = np.bincount(group, ~whole)[group]
        sums = np.bincount(group, np.where(whole, 0, np.nan_to_num(amount)))[group]
        twice = whole & (amount > 0) & np.isclose(amount, sums, rtol=1e-3) & ((parts > 1) | labelled)
        message = f"is the sum of the rows for each {name}, and would be counted with them"
        if table.kind.rules.absent_is_zero:
            table.flag(
                twice & labelled, name, f"{message}. Remove it, or leave it out with skip in a profile"
            )
            twice &= ~labelled
        table.warn(twice, table.amounts()[0], f"{message} in a sum over the table")


@check("length_cm", "class_width_cm")
def _classes_are_not_midpoints(_: Connection, table: Table) -> None:
    steps = table["length_cm"].numbers() / table["class_width_cm"].numbers()
    if len(table["length_cm"].compact().values) > 2 and np.allclose(steps % 1, 0.5):
        message = "looks like class midpoints, but is stored as lower bounds. If so, give midpoint = true in a profile"
        table.log.caution(message, "length_cm")


@check("length_cm", "class_width_cm")
def _classes_do_not_overlap(_: Connection, table: Table) -> None:
    others: list[Cells] = [table[name] for name in table.kind.keys if name != "length_cm"]
    group, lower = groups(others, len(table))[1], table["length_cm"].numbers()
    order = np.lexsort((lower, group))
    upper = (lower + table["class_width_cm"].numbers())[order]
    group, lower = group[order], lower[order]
    overlaps = np.zeros(len(table), bool)
    overlaps[order[1:]] = (
        (group[1:] == group[:-1]) & (lower[1:] > lower[:-1]) & (lower[1:] < upper[:-1] - 1e-6)
    )
    table.warn(overlaps, "length_cm", "lies inside the class below it. Check class_width_cm and its unit")
