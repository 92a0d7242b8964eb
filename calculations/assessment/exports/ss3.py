"""A Stock Synthesis 3.30 data file: tonnes, thousands of fish, and months counted from the model year's start."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..data import BYCATCH, DIRECTED, FLEETS, FLOOR, MILLION, Problem, Warn
from .text import THOUSAND, distinct, line, lines

_FISHERY, _SURVEY = 1, 3
_UNITS = {"numbers": 0, "recruits": 0, "biomass": 1, "spawners": 30}
_END = -9999
# The program needs length bins for its population even when it is given no lengths. These are placeholders.
_POPULATION_BINS_CM = (1, 1, 50)


@dataclass(frozen=True)
class _Layout:
    """The number of seasons, and the fleet number of each fishery (f, s) and each survey (k, s)."""

    seasons: int
    fisheries: dict[tuple[int, int], int]
    surveys: dict[tuple[int, int], int]

    @property
    def fleets(self) -> int:
        return len(self.fisheries) + len(self.surveys)


def _layout(problem: Problem) -> _Layout:
    _, surveys, fishery = problem.data
    stocks = range(len(problem.stocks))
    fished = [(DIRECTED, s) for s in stocks] + [
        (BYCATCH, s) for s in stocks if fishery.tonnes[..., BYCATCH, s].any()
    ]
    seen = np.logical_or(surveys.index.any(axis=1), surveys.composition.any(axis=(1, 3)))
    surveyed = [(int(k), int(s)) for k, s in np.argwhere(seen)]
    return _Layout(
        seasons=4 if problem.is_quarterly else 1,
        fisheries={key: n for n, key in enumerate(fished, 1)},
        surveys={key: n for n, key in enumerate(surveyed, len(fished) + 1)},
    )


def _dimensions(problem: Problem, layout: _Layout) -> Iterator[str]:
    s = problem.settings
    yield f"{problem.years[0]} # first year"
    yield f"{problem.years[-1]} # last year"
    yield f"{layout.seasons} # seasons"
    yield f"{line(*[12 // layout.seasons] * layout.seasons)} # months in each"
    yield "2 # subseasons"
    yield f"{line(1 + 12 * s.spawning_time)} # spawning month"
    yield "1 # sexes"
    yield f"{s.plus_age} # oldest age"
    yield f"{len(problem.stocks)} # areas"
    yield f"{layout.fleets} # fleets and surveys"
    yield "# type, timing, area, units of catch, catch multiplier, name"
    fleets = [(_FISHERY, -1, stock, FLEETS[f]) for f, stock in layout.fisheries]
    fleets += [(_SURVEY, 1, stock, problem.series[k].series) for k, stock in layout.surveys]
    names = [
        f"{name} {problem.stocks[stock]}" if len(problem.stocks) > 1 else name for *_, stock, name in fleets
    ]
    for (kind, timing, stock, _), name in zip(fleets, distinct(names), strict=True):
        yield line(kind, timing, stock + 1, 1, 0, name)


def _catch(problem: Problem, layout: _Layout) -> Iterator[str]:
    fishery = problem.data.fishery
    error = float(np.sqrt(np.log1p(fishery.cv**2)))
    yield "# year, season, fleet, catch in tonnes, SE of its log"
    for (f, stock), fleet in layout.fisheries.items():
        tonnes = fishery.tonnes[:, :, f, stock].reshape(problem.years.size, layout.seasons, -1).sum(axis=-1)
        for (year, season), value in np.ndenumerate(tonnes):
            yield line(problem.years[year], season + 1, fleet, value, error)
    yield line(_END, 0, 0, 0, 0)


def _indices(problem: Problem, layout: _Layout) -> Iterator[str]:
    surveys = problem.data.surveys
    yield "# fleet, units (0 thousands, 1 tonnes, 30 spawner biomass), error (0 lognormal), SD report"
    yield from (line(fleet, 1, 0, 0) for fleet in layout.fisheries.values())
    for (k, _), fleet in layout.surveys.items():
        ages = problem.series[k].ages(problem.settings.plus_age)
        yield f"{line(fleet, _UNITS[problem.series[k].measure], 0, 0)} # of ages {ages[0]} to {ages[-1]}"
    yield "# year, month, fleet, index, SE of its log"
    for (k, stock), fleet in layout.surveys.items():
        unit = 1.0 if surveys.in_tonnes[k] else MILLION / THOUSAND
        for year in np.flatnonzero(surveys.index[k, :, stock]):
            value, error = surveys.index[k, year, stock] * unit, np.sqrt(surveys.variance[k, year, stock])
            yield line(problem.years[year], 1 + 12 * surveys.time[k], fleet, value, error)
    yield line(_END, 1, 1, 1, 1)


def _samples(
    problem: Problem, layout: _Layout, note: Warn
) -> Iterator[tuple[int, float, int, float, np.ndarray]]:
    """Yield the year, month, fleet, sample size and counts of each composition.

    One that spans several seasons is a super-period: its first and last months are negative, the rows that
    hold no observation have a negative fleet, and their sample sizes weight the seasons.
    """
    _, surveys, fishery = problem.data
    months, shared = 12 // layout.seasons, 0
    for r, counts in enumerate(fishery.composition):
        used = fishery.overlap[r] > 0
        cells = fishery.cells[r, used]
        year, quarter, f, stock = np.unravel_index(cells, fishery.tonnes.shape)
        if len({*zip(f, stock, strict=True)}) > 1:
            shared += 1
            continue
        fleet = layout.fisheries[int(f[0]), int(stock[0])]
        seasons = np.unique(year * layout.seasons + quarter * 3 // months)
        for n, season in enumerate(seasons):
            month = 1 + months * (season % layout.seasons + 0.5)
            is_end = seasons.size > 1 and n in (0, seasons.size - 1)
            when = int(problem.years[season // layout.seasons]), -month if is_end else month
            yield *when, -fleet if n else fleet, 1.0 if n else counts.sum(), counts
    if shared:
        note(f"Left out {shared} samples of the catch that span several fleets or stocks.")
    for (k, stock), fleet in layout.surveys.items():
        for year in np.flatnonzero(surveys.composition[k, :, stock].any(axis=-1)):
            counts = surveys.composition[k, year, stock]
            yield problem.years[year], 1 + 12 * surveys.time[k], fleet, counts.sum(), counts


def _compositions(problem: Problem, layout: _Layout, note: Warn) -> Iterator[str]:
    """Yield the sections of lengths and of ages, of which one is empty."""
    groups = problem.groups
    options = [
        "# tail compression, added constant, sexes combined below, bins compressed, error, parameter, least size",
        *[line(-1, FLOOR, 0, 0, 0, 0, 0.001)] * layout.fleets,
    ]
    if problem.by_age:
        bins, columns, extra = _POPULATION_BINS_CM, "ageing error, length bins from and to, ", (1, -1, -1)
    else:
        edges = problem.data.biology.edges
        bins, columns, extra = (edges[1], edges[1], edges[-1]), "", ()
    yield "2 # the population's length bins come from a width, a least and a greatest length"
    yield from map(line, bins)
    if problem.by_age:
        yield from ("0 # no lengths", f"{groups.size} # age bins", line(*groups))
        yield from ("1 # ageing error definitions: none", line(*groups + 0.5), line(*[0.001] * groups.size))
        yield from (*options, "1 # the length bins of ages are the population's")
    else:
        # The program adds shorter fish to its first bin, which so stands for the minus group.
        yield from (
            "1 # lengths",
            *options,
            f"{groups.size} # length bins",
            line(groups[1] - bins[0], *groups[1:]),
        )
    yield f"# year, month, fleet, sex, partition, {columns}sample size, proportions"
    for year, month, fleet, size, counts in _samples(problem, layout, note):
        yield line(year, month, fleet, 0, 0, *extra, size, *counts / counts.sum())
    yield line(_END, *[0] * (5 + len(extra) + groups.size))
    if not problem.by_age:
        yield "0 # no ages"


def data_file(problem: Problem, title: str, note: Warn) -> str:
    """Return the text of the data file. Each stock is an area."""
    s, layout = problem.settings, _layout(problem)
    note(
        "Stock Synthesis takes weights, maturity, mortality, the month of birth and the ages that each survey "
        "sees from its control and weight-at-age files, which are not written."
    )
    if s.year_start_month != 1:
        note(f"Years start in month {s.year_start_month}, which the file calls month 1.")
    if not problem.catch_known[-1]:
        note(f"The catch of {problem.years[-1]} is only that stored so far.")
    for survey in problem.series:
        if survey.measure == "spawners" and not np.isclose(s.time_of(survey.month), s.spawning_time):
            note(
                f"Stock Synthesis compares {survey.series} with the spawners at spawning, not on its own date."
            )
    if problem.data.surveys.examined.any():
        note("The parasite counts are left out: the format has no place for them.")
    unused = (
        "mean size at age",
        "environmental data",
        "size frequencies",
        "tags",
        "morphs",
        "selectivity priors",
    )
    return lines(
        [
            "#V3.30",
            f"#C {title}",
            *_dimensions(problem, layout),
            *_catch(problem, layout),
            *_indices(problem, layout),
            "0 # no fleet has separate discards",
            "0 # no mean body weights",
            *_compositions(problem, layout, note),
            *(f"0 # no {what}" for what in unused),
            "999",
        ]
    )
