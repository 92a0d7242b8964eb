"""Making a load's receipt: the account of a file's rows and columns, and a summary of what it gave."""

import datetime as dt
import zoneinfo
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...database.driver import Connection
from ..cells import Cells, Mask, Rows, groups
from ..checks.references import survey_facts
from ..layout.tables import Table
from ..problems import Log
from ..receipt import (
    Box,
    ColumnNotRead,
    Counts,
    Measure,
    Receipt,
    RowsNotStored,
    SpeciesReceipt,
    TableReceipt,
    Total,
)

_ZONES = cache(zoneinfo.available_timezones)
_REJECTED = "rejected, with its reasons in the file of rejects"
_UNITS = {"tonnes": "t", "biomass_t": "t", "estimated_t": "t", "weight_kg": "kg"}
_MEASURED = (
    "length_cm",
    "weight_g",
    "gonad_g",
    "age",
    "depth_m",
    "volume_m3",
    "duration_minutes",
    "cv",
    "value",
)


def account_for_rows(logs: list[Log], receipt: Receipt) -> int:
    """Fill in what became of each row and column. Return how many rows of data the file has."""
    sheets: dict[str, list[Log]] = defaultdict(list)
    for log in logs:
        sheets[log.file].append(log)
    with_data = 0
    for sheet, readings in sheets.items():
        # Several tables of a profile may read one sheet. A line is stored if any of them stores it.
        skipped = [each for log in readings for each in log.skipped]
        stored = _union(
            [_minus(log.lines, [log.bad_lines(), *(s.lines for s in log.skipped)]) for log in readings]
        )
        reasons: dict[str, list[Rows]] = defaultdict(list, {_REJECTED: [log.bad_lines() for log in readings]})
        for each in skipped:
            reasons[each.reason].append(each.lines)
        seen = [stored, np.zeros(1, np.int32)]
        for reason, parts in reasons.items():
            if len(lines := _minus(_union(parts), seen)):
                receipt.rows_not_stored.append(RowsNotStored(sheet, reason, len(lines), _runs(lines)))
                seen.append(lines)
        receipt.rows_stored += len(stored)
        with_data += len(
            _union([stored, *reasons[_REJECTED], *(each.lines for each in skipped if each.is_data)])
        )
        read = set().union(*(log.read_columns for log in readings))
        unread = {header: reason for log in readings for header, reason in log.unread_columns.items()}
        for header in (header for header in unread if header not in read):
            kept = [kind for log in readings for kind in log.kept_columns.get(header, [])]
            receipt.columns_not_read.append(
                ColumnNotRead(sheet, header, unread[header], list(dict.fromkeys(kept)))
            )
    receipt.rows_read = receipt.rows_stored + sum(each.rows for each in receipt.rows_not_stored)
    return with_data


def _union(parts: list[Rows]) -> Rows:
    parts = [part for part in parts if len(part)] or [np.zeros(0, np.int32)]
    return parts[0] if len(parts) == 1 and (np.diff(parts[0]) > 0).all() else np.unique(np.concatenate(parts))


def _minus(lines: Rows, others: list[Rows]) -> Rows:
    return lines[~np.isin(lines, unwanted)] if len(lines) and len(unwanted := _union(others)) else lines


def _runs(lines: Rows) -> list[tuple[int, int]]:
    starts = np.flatnonzero(np.diff(lines, prepend=-2) > 1)
    return list(
        zip(lines[starts].tolist(), lines[np.append(starts[1:], len(lines)) - 1].tolist(), strict=True)
    )


def summarise(connection: Connection, tables: list[Table], counts: Counts) -> TableReceipt:
    """Return the summary of the good rows that one or more tables gave of one kind."""
    table = _joined(tables)
    receipt = TableReceipt(table.kind.name, counts, len(table), list(table.columns))
    if not len(table):
        return receipt
    forms = {each.times for each in tables if each.times}
    receipt.times = "mixed" if len(forms) > 1 else next((each.times for each in tables if each.times), None)
    years = _distinct(table, "year")
    if "survey" in table:
        receipt.surveys = _distinct(table, "survey")
        years = years or sorted(
            int(year) for year in survey_facts(connection, table, "year").values.to_pylist() if year
        )
    if years:
        receipt.first_year, receipt.last_year = years[0], years[-1]
    if days := _days(connection, table):
        receipt.first_date, receipt.last_date = min(days), max(days)
    if (latitudes := _distinct(table, "latitude")) and (longitudes := _distinct(table, "longitude")):
        # The box leaves out the widest gap between longitudes, so it may cross the date line.
        west = (int(np.diff(longitudes, append=longitudes[0] + 360).argmax()) + 1) % len(longitudes)
        receipt.box = Box(latitudes[0], latitudes[-1], longitudes[west], longitudes[west - 1])
    if not table.kind.is_reference:
        receipt.species = _by_species(table)
    return receipt


def _joined(tables: list[Table]) -> Table:
    if len(tables) == 1:
        return tables[0]
    names = dict.fromkeys(name for table in tables for name in table.columns)
    columns = {name: Cells.concat([table[name] for table in tables]) for name in names}
    first = tables[0]
    table = Table(first.kind, first.log, np.concatenate([each.lines for each in tables]), {}, columns=columns)
    return (
        table.take(groups([table[name] for name in table.kind.keys], len(table))[0]) if len(table) else table
    )


def _distinct(table: Table, name: str) -> list[Any]:
    return sorted(table[name].used().values.drop_null().unique().to_pylist()) if name in table else []


def _days(connection: Connection, table: Table) -> list[dt.date]:
    """Return the rows' local dates."""
    if "time" not in table or "survey" not in table or not pa.types.is_timestamp(table["time"].values.type):
        return [day for name in ("date", "start_date", "end_date") for day in _distinct(table, name)]
    zones = survey_facts(connection, table, "time_zone").array().to_pylist()
    times = zip(table["time"].array().to_pylist(), zones, strict=True)
    return [
        time.astimezone(zoneinfo.ZoneInfo(zone) if zone in _ZONES() else dt.UTC).date()
        for time, zone in times
        if time
    ]


def _by_species(table: Table) -> list[SpeciesReceipt]:
    species = (
        table["species"].compact() if "species" in table else Cells.constant(None, len(table), pa.string())
    )
    names, codes = species.values.to_pylist(), species.codes.astype(np.intp)

    def sums(values: NDArray[np.float64]) -> NDArray[np.float64]:
        known = np.nan_to_num(values) if np.isnan(values).any() else values
        return np.bincount(codes, known, len(names)).astype(float, copy=False)

    def count(rows: Mask) -> Rows:
        return np.bincount(species.codes[rows], minlength=len(names))

    rows = np.bincount(codes, minlength=len(names))
    found = [SpeciesReceipt(name, int(n), [], []) for name, n in zip(names, rows, strict=True)]
    weights = np.broadcast_to(1.0, len(table))
    for name, field in table.kind.fields.items():
        if (field.is_amount or name in _UNITS) and (name in table or field.rules.default is not None):
            values = table[name].numbers()
            weights = weights if name in _UNITS else np.nan_to_num(values)
            unit = _UNITS.get(name, table.kind.rules.counted)
            for each, total, unknown in zip(found, sums(values), count(np.isnan(values)), strict=True):
                each.totals.append(Total(name, float(total), unit, int(unknown)))
    for name in (name for name in _MEASURED if name in table):
        values = table[name].numbers()
        known = np.isfinite(values) & (weights > 0)
        # A length class counts at its midpoint.
        middles = values
        if name == "length_cm" and "class_width_cm" in table:
            middles = values + np.nan_to_num(table["class_width_cm"].numbers()) / 2
        low, high = np.full(len(names), np.inf), np.full(len(names), -np.inf)
        np.minimum.at(low, codes[known], values[known])
        np.maximum.at(high, codes[known], values[known])
        counts, total, weight = (
            count(np.isfinite(values)),
            sums(middles * weights),
            sums(np.where(known, weights, 0.0)),
        )
        for n in np.flatnonzero(weight > 0):
            mean = float(total[n] / weight[n])
            found[n].measures.append(Measure(name, int(counts[n]), float(low[n]), mean, float(high[n])))
    return sorted(
        (each for each in found if each.totals or each.measures), key=lambda each: each.species or ""
    )
