"""One page for each stock: its latest values, their trends and reference points, and what to be wary of."""

from dataclasses import dataclass, replace

from ..database.driver import Connection
from . import summary
from .reading import Run, groups
from .sections import Section
from .selection import Selection
from .subject import Indicator
from .summary import Line
from .survey_totals import survey_totals

_MOST_TRACES, _RECENT_YEARS = 3, 3


@dataclass(frozen=True)
class StockPage:
    species: str
    stock: str
    """Empty for the results that are not split by stock."""
    lines: list[Line]

    @property
    def main(self) -> list[Line]:
        return [line for line in self.lines if line.is_main]

    @property
    def others(self) -> list[Line]:
        return [line for line in self.lines if not line.is_main]

    @property
    def _by_importance(self) -> list[Line]:
        """The lines of stock size and fishing first. Among them, the most recent, then those with reference points."""
        newest = max((int(line.year) for line in self.lines if line.year.isdigit() and line.value), default=0)

        def rank(line: Line) -> tuple[bool, ...]:
            is_recent = line.year.isdigit() and int(line.year) >= newest - _RECENT_YEARS
            is_adverse = bool(line.verdict and line.verdict.is_adverse)
            return (
                bool(line.value),
                line.is_main,
                is_recent,
                bool(line.verdict),
                "biomass" in line.name,
                is_adverse,
            )

        return sorted(self.lines, key=rank, reverse=True)

    @property
    def leading(self) -> Line:
        return self._by_importance[0]

    @property
    def headlines(self) -> list[Line]:
        """The few lines that get a chart. No quantity comes twice."""
        drawn = [line for line in self._by_importance if line.series is not None]
        first_of_each = {line.name: line for line in reversed(drawn)}
        return [line for line in drawn if first_of_each[line.name] is line][:_MOST_TRACES]

    @property
    def runs(self) -> list[Run]:
        return list({line.run.calculation: line.run for line in self.lines if line.run.calculation}.values())

    @property
    def warnings(self) -> list[tuple[Run, str]]:
        """The warnings of the runs behind the latest values, each once."""
        found = {(line.run.calculation, words): line.run for line in self.lines for words in line.warnings}
        return [(run, words) for (_, words), run in found.items()]

    @property
    def is_simulated(self) -> bool:
        return any(line.run.is_simulated for line in self.lines)


def _survey_lines(connection: Connection, selection: Selection) -> list[Line]:
    """Return the lines of survey biomass. They come from the inputs, since a calculation may use only some years."""
    inputs, found = Run(connection, selection=selection), []
    for _, rows in groups(survey_totals(inputs), ["species", "stock", "series"]):
        indicator = Indicator(
            lambda _, rows=rows: rows, "biomass_t", ["series"], ("Survey biomass", "t"), is_main=True
        )
        found += summary.lines(indicator, replace(inputs, is_simulated=bool(rows["is_simulated"].any())))
    return found


def _without_repeats(lines: list[Line]) -> list[Line]:
    """Drop an estimate that another line shows already, beside its reference points."""

    def estimate(line: Line) -> tuple[str, ...]:
        return line.species, line.name, line.detail, line.year, line.value, line.interval

    compared = {estimate(line) for line in lines if line.verdict}
    return [line for line in lines if line.verdict or line.stock or estimate(line) not in compared]


def stock_pages(connection: Connection, sections: list[Section], selection: Selection) -> list[StockPage]:
    """Return the pages, with species that have real data first. A trial is on them only if it was asked for by name."""
    lines = [line for section in sections for line in section.lines]
    if not selection.calculations:
        lines = [line for line in lines if not line.run.is_trial] + _survey_lines(connection, selection)
    real = {line.species for line in lines if not line.run.is_simulated}
    pages: dict[tuple[str, str], list[Line]] = {}
    for line in sorted(_without_repeats(lines), key=lambda x: (x.species not in real, x.species, x.stock)):
        pages.setdefault((line.species, line.stock), []).append(line)
    return [StockPage(*key, members) for key, members in pages.items()]
