"""The Lowestoft (VPA suite) files that FLR and SAM read: yearly tables, in thousands, kilograms and tonnes."""

from collections.abc import Iterator

import numpy as np

from ....database.errors import PilchardError
from ...catch_gaps import list_names
from ..data import DIRECTED, MILLION, Problem, Warn
from .text import THOUSAND, distinct, line, lines

# A year's ages are raised to its whole catch if they describe this share of it. This is our choice.
MIN_SAMPLED_SHARE = 0.5
# Numbers × weights should give the tonnes to within this share.
MAX_PRODUCT_ERROR = 0.1

_FULL_TABLE, _ONE_COLUMN = 1, 5
# SAM's name for each file, the code by which FLR knows it, and its title.
_FILES = {
    "la": (1, "catch in tonnes"),
    "cn": (2, "catch at age in thousands"),
    "cw": (3, "catch weights in kg"),
    "sw": (4, "stock weights at spawning in kg"),
    "nm": (5, "natural mortality"),
    "mo": (6, "proportion mature"),
    "pf": (7, "proportion of F before spawning"),
    "pm": (8, "proportion of M before spawning"),
}


def _ratio(top: np.ndarray, bottom: np.ndarray, otherwise: np.ndarray | float) -> np.ndarray:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1.0), otherwise)


def _quarterly_catch(problem: Problem, stock: int) -> tuple[np.ndarray, np.ndarray]:
    """Return [y, q, a] the numbers caught, and [y, q] the share of each quarter's tonnes that they describe.

    A yearly record is shared among its quarters by their tonnes. One that spans two stocks or two model years
    is of no use here.
    """
    fishery, born = problem.data.fishery, problem.data.biology.to_mid_quarter[0, :, stock] > 0
    numbers, sampled = np.zeros((problem.years.size, *born.shape)), np.zeros((problem.years.size, 4))
    for r, total in enumerate(problem.records["number"]):
        used = fishery.overlap[r] > 0
        cells, overlap = fishery.cells[r, used], fishery.overlap[r, used]
        year, quarter, _, stocks = np.unravel_index(cells, fishery.tonnes.shape)
        if (stocks == stock).all() and (year == year[0]).all():
            shares = (fishery.tonnes.ravel()[cells] * overlap)[:, None] * born[quarter]
            at_age = total * fishery.composition[r] / fishery.composition[r].sum()
            numbers[year, quarter] += at_age * _ratio(shares, shares.sum(axis=0), 0.0)
            sampled[year, quarter] += overlap
    return numbers, sampled


def _catch_tables(problem: Problem, stock: int, note: Warn) -> dict[str, np.ndarray]:
    years, weights = problem.years, problem.data.biology.catch_weight[:, :, stock]
    tonnes = problem.data.fishery.tonnes[:, :, DIRECTED, stock]
    numbers, sampled = _quarterly_catch(problem, stock)
    yearly = np.where(problem.catch_known, tonnes.sum(axis=1), np.nan)
    share = _ratio((tonnes * sampled).sum(axis=1), tonnes.sum(axis=1), 1.0)
    usable = problem.catch_known & (share >= MIN_SAMPLED_SHARE)
    caught = np.where(usable[:, None], numbers.sum(axis=1) / np.maximum(share, 1e-9)[:, None], np.nan)

    born = problem.data.biology.to_mid_quarter[:, :, stock] > 0
    by_tonnes = (tonnes[..., None] + 1e-9) * born
    unsampled = _ratio((weights * by_tonnes).sum(axis=1), by_tonnes.sum(axis=1), weights[:, -1])
    mean_weight = _ratio((weights * numbers).sum(axis=1), numbers.sum(axis=1), unsampled)

    name = f"stock {problem.stocks[stock]}"
    if (raised := usable & (share < 1 - 1e-6)).any():
        note(
            f"Some quarters of {list_names(years[raised])} have no ages, so the rest of {name} was raised by tonnes."
        )
    if not usable.all():
        note(
            f"The catch at age of {name} is NA in {list_names(years[~usable])}, "
            "for want of ages or of part of the catch."
        )
    products = _ratio((caught * mean_weight).sum(axis=1) / MILLION, yearly, 1.0)
    if (off := np.abs(products - 1) > MAX_PRODUCT_ERROR).any():
        note(
            f"In {list_names(years[off])}, numbers × weights of {name} differ from its tonnes by over "
            f"{MAX_PRODUCT_ERROR:.0%}. Pilchard fits only their proportions, but FLR and SAM use the numbers."
        )
    return {"la": yearly[:, None], "cn": caught / THOUSAND, "cw": mean_weight / THOUSAND}


def _biology_tables(problem: Problem, stock: int) -> dict[str, np.ndarray]:
    known, time = problem.data.biology, problem.settings.spawning_time
    mortality = -np.log(known.to_year_end[:, stock])
    before = -np.log(np.where(known.to_spawning > 0, known.to_spawning, 1.0))[:, stock]
    tonnes = problem.data.fishery.tonnes[:, :, DIRECTED, stock]
    fished = _ratio(tonnes @ np.clip(4 * time - np.arange(4), 0, 1), tonnes.sum(axis=1), time)
    return {
        "sw": known.spawning_weight[:, stock] / THOUSAND,
        "nm": mortality + 0.0,
        "mo": known.maturity[:, stock],
        "pf": np.broadcast_to(fished[:, None], mortality.shape),
        "pm": _ratio(before, mortality, time) + 0.0,
    }


def _indices(
    problem: Problem, stock: int, note: Warn
) -> Iterator[tuple[str, float, tuple[int, int], np.ndarray]]:
    """Yield each index's name, time of year, range of ages, and [y, a] values. Ages of −1 mark one in tonnes."""
    surveys, counts = problem.data.surveys, problem.surveyed_numbers
    assert counts is not None
    for k, survey in enumerate(problem.series):
        ages, index = np.flatnonzero(surveys.sees[k, 0]), surveys.index[k, :, stock]
        aged, span = surveys.composition[k, :, stock].any(axis=-1), (int(ages[0]), int(ages[-1]))
        if aged.any():
            at_age = np.where(aged[:, None], counts[k, :, stock][:, ages] / THOUSAND, np.nan)
            yield survey.series, surveys.time[k], span, at_age
            if (lost := (index > 0) & ~aged).any():
                note(f"{survey.series} is written at age, and so is NA in {list_names(problem.years[lost])}.")
        elif index.any() and (survey.in_tonnes or ages.size == 1):
            values = np.where(index > 0, index * (1 if survey.in_tonnes else MILLION / THOUSAND), np.nan)
            yield survey.series, surveys.time[k], (-1, -1) if survey.in_tonnes else span, values[:, None]
            if survey.in_tonnes:
                note(
                    f"{survey.series} is an index of {survey.measure} in tonnes. It has the ages -1 -1, which SAM "
                    "takes for a biomass index; in FLR, make it an FLIndexBiomass."
                )
        elif index.any():
            note(
                f"{survey.series} is left out: the format has no place for numbers that are not split by age."
            )


def _survey_file(problem: Problem, stock: int, title: str, note: Warn) -> str:
    indices = list(_indices(problem, stock, note))
    rows = [f"{title}: surveys at age in thousands, or in tonnes", line(100 + len(indices))]
    for name, (_, time, ages, values) in zip(distinct([index[0] for index in indices]), indices, strict=True):
        first, last = np.flatnonzero(np.isfinite(values).any(axis=1))[[0, -1]]
        rows += [name, line(*problem.years[[first, last]]), line(1, 1, time, time), line(*ages)]
        rows += [line(1, *row) for row in values[first : last + 1]]
    return lines(rows)


def _stock_files(problem: Problem, stock: int, title: str, note: Warn) -> dict[str, str]:
    tables = _catch_tables(problem, stock, note) | _biology_tables(problem, stock)
    span = [line(*problem.years[[0, -1]]), line(0, problem.settings.plus_age)]

    def table(values: np.ndarray, code: int, what: str) -> str:
        layout = _FULL_TABLE if values.shape[1] > 1 else _ONE_COLUMN
        return lines(
            [f"{title}: {what}", line(1, code), *span, line(layout), *(line(*row) for row in values)]
        )

    files = {f"{name}.dat": table(tables[name], *described) for name, described in _FILES.items()}
    return files | {
        "index.dat": lines([title, "1", *files]),
        # SAM also asks for these. The whole catch counts as landed.
        "lw.dat": table(tables["cw"], 3, "landed weights in kg, the same as the catch's"),
        "dw.dat": table(tables["cw"], 23, "discard weights in kg, the same as the catch's"),
        "lf.dat": table(np.ones_like(tables["cw"]), 2, "proportion landed"),
        "survey.dat": _survey_file(problem, stock, title, note),
    }


def lowestoft_files(problem: Problem, title: str, note: Warn) -> dict[str, str]:
    """Return the text of each file by its relative path. Two stocks get a folder each."""
    s = problem.settings
    if not problem.by_age:
        raise PilchardError(
            'The Lowestoft files are tables at age, so they need an assessment with structure = "age". '
            "`export ss3` takes one that was fitted to lengths."
        )
    if problem.is_quarterly:
        note("The Lowestoft files are yearly, so the quarters were summed to years.")
    if s.birth_time:
        note(
            "Age 0 enters during the year, so its natural mortality is that from birth_month to the year's end."
        )
    if s.year_start_month != 1:
        note(f"Years start in month {s.year_start_month}, and times of year count from then.")
    if len(problem.stocks) == 1:
        return _stock_files(problem, 0, title, note)
    note("Each stock has a folder of its own. The format has no movement between them.")
    return {
        f"{folder}/{name}": text
        for stock, folder in enumerate(distinct(problem.stocks))
        for name, text in _stock_files(problem, stock, f"{title} {folder}", note).items()
    }
