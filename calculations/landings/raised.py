"""Finding a species' raised catch at length: in a stored calculation, in loaded tables, or in both."""

from collections.abc import Callable, Sequence
from typing import Annotated

import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models import RaisedLength
from ...models.results.catches import CatchAtLength, RaisingByMonth
from ..catch_gaps import as_frame, missing_months, missing_parts, missing_stocks, uncovered_catch
from ..catch_totals import count_once, count_once_by, without_discards
from ..engine.method import Frames
from ..engine.source import Source
from ..lengths import CONDITIONS, class_lengths, read_conversions, to_one_type
from .totals import read_annual_catch

LOADED = "loaded"

IncludeDiscards = Annotated[bool, Field(description="Count the discards too, where they are stored.")]
RaisedFrom = Annotated[
    str | None,
    Field(
        description="A stored catch-at-length calculation, or `loaded` for the loaded raised-lengths. "
        "By default, whichever has each year."
    ),
]

# A result is not ok if more than this share of its catch has no lengths. It is our choice.
MOST_UNRAISED = 0.5

_CALCULATED = """SELECT year, (month + 2) / 3 AS quarter, month, area, stock, target_species, category,
                        NULL AS country, NULL AS fleet, 'landed' AS fate, length_cm, class_width_cm, length_type,
                        number, tonnes, false AS is_loaded FROM catch_at_length"""
_LOADED = """SELECT year, coalesce(quarter, (month + 2) / 3) AS quarter, month, area, stock, NULL AS target_species,
                    category, country, fleet, fate, length_cm, class_width_cm, length_type,
                    number, NULL::float8 AS tonnes, true AS is_loaded FROM raised_lengths"""
_COVERAGE = ["year", "month", "area", "stock", "target_species", "category", "raised_t", "unraised_t"]


def find_calculation(
    source: Source, method: str, species: str, name: str | None, parameter: str
) -> str | None:
    """Return the named calculation, or else the species' only official one of that method; None if it has none."""
    stored = [c.calculation for c in source.calculations(method) if c.parameters.get("species") == species]
    if name is None:
        stored = [found.calculation for found in source.defaults(method, species)]
        if not stored:
            source.awaits(method, species)
        if len(stored) < 2:
            return next(iter(stored), None)
    if name in stored:
        return name
    if name is None:
        problem = f"There are several {method} calculations for {species}."
    else:
        problem = f"There is no {method} calculation for {species} named {name!r}."
    choices = f"Choose with -p {parameter}=NAME from: {', '.join(stored)}."
    raise PilchardError(f"{problem} {choices if stored else f'Run `pilchard calc {method}` first.'}")


def _read_calculated(source: Source, calculation: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    source.use_results(calculation, CatchAtLength)
    classes = source.frame(_CALCULATED)
    return classes, source.results(calculation, RaisingByMonth)[_COVERAGE]


def _read_loaded(source: Source, species: str) -> pd.DataFrame:
    source.use(RaisedLength, species)
    return source.frame(_LOADED)


def _read_chosen_source(
    source: Source, species: str, choice: str | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    calculation = None
    if choice != LOADED:
        calculation = find_calculation(source, "catch-at-length", species, choice, "catch_at_length")
    if calculation is None:
        return _read_loaded(source, species), pd.DataFrame(columns=_COVERAGE).astype(
            {"raised_t": float, "unraised_t": float}
        )
    classes, coverage = _read_calculated(source, calculation)
    if choice is not None or (loaded := _read_loaded(source, species)).empty:
        return classes, coverage
    if both := sorted(set(classes["year"]) & set(loaded["year"])):
        raise PilchardError(
            f"The calculation {calculation!r} and the loaded raised-lengths both cover {both[0]} for {species}. "
            f"Choose -p catch_at_length={calculation} or -p catch_at_length={LOADED}."
        )
    return pd.concat([loaded, classes], ignore_index=True), coverage[~coverage["year"].isin(loaded["year"])]


def _chosen_catch(source: Source, frames: Frames, column: str, wanted: str) -> Frames:
    """Return the frames cut down to one stock or category, and warn of the catch that has none."""
    classes, coverage = frames["classes"], frames["coverage"]
    if classes[column].isna().any():
        tonnes = coverage.loc[coverage[column].isna(), ["raised_t", "unraised_t"]].to_numpy().sum()
        amount = f" ({tonnes:,.6g} t)" if tonnes else ""
        source.warn(f"lengths of catch with no {column} were left out{amount}")
    return {name: frame[frame[column] == wanted] for name, frame in frames.items()}


def _wrong_weights(classes: pd.DataFrame) -> dict[int, list[str]]:
    """Return the problem of each year that was raised with weights that no fish has. Its numbers are wrong."""
    raised = classes[classes["tonnes"] > 0]
    cubes = raised["number"] * class_lengths(raised) ** 3
    sums = pd.DataFrame({"grams": raised["tonnes"] * 1e6, "cubes": cubes}).groupby(raised["year"]).sum()
    problem = "the catch was raised with a weight_a and weight_b that are not for grams and centimetres"
    return {
        year: [problem] for year in sums.index[~(100 * sums["grams"] / sums["cubes"]).between(*CONDITIONS)]
    }


def _problems(frames: Frames) -> pd.DataFrame:
    """Return what each year's lengths lack, beside the other years and beside the year's own catch."""
    loaded, catch = frames["classes"][frames["classes"]["is_loaded"]], frames["totals"]
    uncovered = {
        int(str(year)): [problem]
        for year, classes in loaded.groupby("year")
        if (problem := uncovered_catch(classes, catch[catch["year"] == year]))
    }
    missing = missing_parts(loaded, "number", "lengths", catch=catch)
    landed = frames["coverage"].assign(tonnes=lambda rows: rows["raised_t"] + rows["unraised_t"])
    return as_frame(
        missing | uncovered, missing_months(landed), missing_stocks(landed), _wrong_weights(frames["classes"])
    )


def read_raised(
    source: Source,
    species: str,
    choice: str | None,
    stock: str | None = None,
    *,
    category: str | None = None,
    include_discards: bool = True,
) -> Frames:
    """Return the frames `classes`, `coverage`, `length_problems` and `conversions`.

    Loaded classes may hold a total beside its parts, so pass them through `counted_once` before adding them up.
    The coverage has the raised and unraised tonnes, where they are known.
    """
    classes, coverage = _read_chosen_source(source, species, choice)
    totals = read_annual_catch(source, species) if classes["is_loaded"].any() else classes.iloc[:0]
    if not include_discards:
        classes, totals = without_discards(classes, "number"), without_discards(totals, "tonnes")
    frames = {"classes": classes, "coverage": coverage, "totals": totals}
    for column, wanted in (("stock", stock), ("category", category)):
        if wanted is not None:
            frames = _chosen_catch(source, frames, column, wanted)
    return {
        "classes": frames["classes"],
        "coverage": frames["coverage"],
        "length_problems": _problems(frames),
        "conversions": read_conversions(source, species),
    }


def counted_once(
    classes: pd.DataFrame, warn: Callable[[str], None] | None = None, split: Sequence[str] = ()
) -> pd.DataFrame:
    """Return the classes of one year that can be added up, keeping them apart by `split` where that is possible."""
    if not classes["is_loaded"].any():
        return classes
    whole = count_once(classes, "number", warn)
    return count_once_by(classes, "number", split) if split else whole


def unraised_problem(raised_t: float, unraised_t: float, most: float = MOST_UNRAISED) -> str | None:
    """Name the share of the catch that has no lengths, if it is more than `most`."""
    if not raised_t or unraised_t <= most * (raised_t + unraised_t):
        return None
    return f"{unraised_t:,.6g} t of the {raised_t + unraised_t:,.6g} t caught were not raised, so have no lengths"


def length_problems(frames: Frames) -> list[str | None]:
    """Return what one year's lengths lack."""
    raised_t, unraised_t = (frames["coverage"][column].sum() for column in ("raised_t", "unraised_t"))
    return [unraised_problem(raised_t, unraised_t), *frames["length_problems"]["problem"]]


def require_raised(frames: Frames, species: str, stock: str | None = None) -> None:
    if frames["classes"].empty and frames["coverage"].empty:
        subject = species if stock is None else f"the stock {stock!r} of {species}"
        raise PilchardError(
            f"There is no catch at length for {subject}. Raise the landings with `pilchard calc catch-at-length`, "
            "or load a table with `pilchard load raised-lengths FILE`."
        )


def classes_in_one_type(
    frames: Frames, wanted: str | None, warn: Callable[[str], None]
) -> tuple[pd.DataFrame, str | None]:
    """Return a group's classes in one type of length, and that type. Raises `MixedLengths`."""
    classes = frames["classes"]
    if classes["class_width_cm"].round(6).nunique() > 1:
        warn("the classes have different widths, so a percentile of length is rough")
    return to_one_type(classes, frames["conversions"], wanted, warn)
