"""Checks of positions: against the rest of their survey, their series, their grid block and the coast."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...database.driver import Connection
from ...database.statements import trusted
from ...geography.land import km_inland
from ..cells import Cells, groups
from ..layout.tables import Table
from .declaration import check
from .references import survey_facts

Degrees = NDArray[np.float64]
_KM_PER_DEGREE = 111.2
_INLAND_KM = 25
# The centre of a block on the coast may lie well inland.
_BLOCK_INLAND_KM = 80
# Distances take about 100 bytes a row to work out.
_ROWS_AT_ONCE = 500_000
_SWAPPED = "has its latitude and longitude exchanged"


def _slips(latitude: Degrees, longitude: Degrees) -> dict[str, tuple[Degrees, Degrees]]:
    """Return where positions would lie after each common slip is mended."""
    return {
        "has the wrong sign or hemisphere in its longitude": (latitude, -longitude),
        "has the wrong sign or hemisphere in its latitude": (-latitude, longitude),
        _SWAPPED: (np.where(np.abs(longitude) <= 90, longitude, np.nan), latitude),
        "has the wrong sign or hemisphere in both": (-latitude, -longitude),
    }


def _km(one: tuple[Degrees, Degrees], other: tuple[Degrees, Degrees]) -> Degrees:
    """Return great-circle distances between pairs of latitude and longitude."""
    (y1, x1), (y2, x2) = map(np.radians, one), map(np.radians, other)
    chord = np.sin((y1 - y2) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x1 - x2) / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(chord.clip(0, 1)))) * _KM_PER_DEGREE


def _centre(places: Degrees) -> tuple[Degrees, Degrees]:
    """Return a median latitude and longitude, each of them one that occurs."""
    latitude, longitude = np.sort(places, axis=0)[len(places) // 2]
    return latitude, longitude


def _positions(table: Table) -> tuple[Cells, Cells]:
    return table["latitude"].used(), table["longitude"].used()


@check("survey", "latitude", "longitude")
def _position_is_near_its_survey(connection: Connection, table: Table) -> None:
    """Compare with the survey's other positions. Where it has too few, compare with those of its series."""
    stored = connection.execute(
        trusted(
            f"""SELECT DISTINCT survey, series, latitude, longitude FROM {table.kind.table} JOIN obs.surveys
                USING (survey) WHERE latitude IS NOT NULL AND series = ANY(%s) LIMIT 100000"""
        ),
        [(series := survey_facts(connection, table, "series")).values.to_pylist()],
    ).fetchall()
    names, of_series = (np.array([row[n] for row in stored], object) for n in (0, 1))
    earlier = np.array([row[2:] for row in stored], float).reshape(-1, 2)
    first, group = groups([table[name] for name in ("survey", "latitude", "longitude")], len(table))
    places = np.column_stack([table[name].take(first).numbers() for name in ("latitude", "longitude")])
    surveys, messages = table["survey"].take(first).compact(), np.full(len(first), "", object)
    for code, survey in enumerate(surveys.values.to_pylist()):
        rows = np.flatnonzero((surveys.codes == code) & np.isfinite(places).all(axis=1))
        if not len(rows):
            continue
        own = np.unique(np.vstack([places[rows], earlier[names == survey]]), axis=0)
        if len(own) >= 3:
            messages[rows] = _far_from(places[rows], own, "the rest of its survey", certain=True)
        others = earlier[(of_series == series[int(first[rows[0]])]) & (names != survey)]
        if len(others) >= 3 and not messages[rows].astype(bool).any():
            messages[rows] = _far_from(
                places[rows], others, "the stored surveys of its series", certain=False
            )
    cells = Cells.text(messages).take(group)
    of_latitude = cells.where(["its longitude" not in text for text in cells.values.to_pylist()])
    table.warn(~cells.blank() & of_latitude, "latitude", cells)
    table.warn(~cells.blank() & ~of_latitude, "longitude", cells)


def _far_from(places: Degrees, others: Degrees, what: str, *, certain: bool) -> NDArray[np.object_]:
    """Return a message for each place that is far from the others. Unless `certain`, a slip must explain it."""
    centre, (latitude, longitude) = _centre(others), places.T
    reach = max(3 * _KM_PER_DEGREE, 5 * float(np.median(_km((others[:, 0], others[:, 1]), centre))))
    away, messages = _km((latitude, longitude), centre), np.full(len(places), "", object)
    if certain and len(others) >= 5:
        messages[away > max(2 * reach, 2000)] = f"is far from {what}. Check it"
    for slip, mended in reversed(_slips(latitude, longitude).items()):
        messages[(away > 2 * reach) & (_km(mended, centre) < reach)] = (
            f"is far from {what}, and perhaps {slip}"
        )
    return messages


@check("grid_block", "latitude", "longitude", kinds=("sets",))
def _position_is_in_its_block(connection: Connection, table: Table) -> None:
    """A block's size is not stored, so the distance to the next block stands for it."""
    stored = connection.execute("SELECT grid_block, latitude, longitude FROM ref.grid_blocks").fetchall()
    centres, blocks = {name: place for name, *place in stored}, table["grid_block"].used()
    everywhere = np.array([place for _, *place in stored], float).reshape(-1, 2).T

    def allowed(block: str) -> float | None:
        if block not in centres:
            return None
        gaps = _km(tuple(centres[block]), (everywhere[0], everywhere[1]))
        return float(np.clip(2 * gaps[gaps > 0].min(initial=np.inf), 100, 800))

    columns = [
        table["latitude"],
        table["longitude"],
        *(blocks.apply(lambda block, n=n: centres.get(block, (None, None))[n], pa.float64()) for n in (0, 1)),
        blocks.apply(allowed, pa.float64()),
    ]
    far = np.zeros(len(table), bool)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        y, x, block_y, block_x, most_km = (cells.take(rows).numbers() for cells in columns)
        far[rows] = _km((y, x), (block_y, block_x)) > most_km
    messages = blocks.apply(
        lambda block: f"is far from its grid block, {block}. Check the block and both signs"
    )
    table.warn(far, "latitude", messages)


@check("latitude", "longitude")
def _position_is_at_sea(_: Connection, table: Table) -> None:
    # Positions within a few km of each other are looked up once.
    rounded = [
        cells.with_values(pa.array(np.round(cells.value_numbers() * 25) / 25)) for cells in _positions(table)
    ]
    first, group = groups(rounded, len(table))
    latitude, longitude = (column.take(first).numbers() for column in rounded)
    limit = _BLOCK_INLAND_KM if table.kind.is_reference else _INLAND_KM
    inland = km_inland(latitude, longitude) > limit
    if not inland.any():
        return
    mending = [
        slip
        for slip, mended in _slips(latitude[inland], longitude[inland]).items()
        if np.mean(km_inland(*mended) <= limit) >= 0.9
    ]
    hint = (
        f"Perhaps it {mending[0]}"
        if len(mending) == 1
        else "Check each sign or hemisphere, and whether the two are exchanged"
    )
    table.warn(inland[group], "longitude", f"is on land, over {limit} km from the sea. {hint}")


@check("latitude", "longitude")
def _position_is_not_a_blank(_: Connection, table: Table) -> None:
    latitude, longitude = _positions(table)
    coded = np.zeros(len(table), bool)
    for code in (0, -9):
        coded |= latitude.where(latitude.value_numbers() == code) & longitude.where(
            longitude.value_numbers() == code
        )
    table.warn(
        coded, "latitude", "is both the latitude and the longitude, and may stand for a missing position"
    )


@check("latitude", "longitude")
def _minutes_are_not_decimals(_: Connection, table: Table) -> None:
    """40.30 for 40°30'. True decimal degrees would not all stop short of .60."""
    angles = np.abs(np.concatenate([cells.value_numbers() for cells in _positions(table)]))
    angles = angles[np.isfinite(angles)]
    fractions = np.unique(np.round(angles % 1, 6))
    if len(fractions) >= 20 and len(np.unique(angles // 1)) >= 5 and fractions.max() < 0.6:
        message = (
            "has no fraction from .60 up, so it may hold degrees and minutes. It is stored as decimal degrees; "
            'if that is wrong, give packed = "DD.MM" in a profile'
        )
        table.log.caution(message, "latitude")
