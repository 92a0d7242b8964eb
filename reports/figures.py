"""The figures that a database can give, and drawing one."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from .reading import Run, groups
from .sheet import Sheet, house_style
from .subject import Chart
from .wording import text


@dataclass(frozen=True)
class Drawing:
    """One figure: a chart of one part of a run's results."""

    chart: Chart
    run: Run
    part: str
    rows: pd.DataFrame
    is_latest: bool = True

    @property
    def title(self) -> str:
        return f"{self.chart.title}: {self.part}" if self.part else self.chart.title

    def render(self, form: str) -> bytes:
        run = self.run
        species = self.rows["species"].dropna().unique() if "species" in self.rows else []
        source = f"Calculation {run.calculation}, run {run.run_id}" if run.calculation else "The loaded data"
        if len(species) == 1 and species[0] not in self.part:
            source = f"{species[0]}. {source}"
        with house_style():
            sheet = Sheet(
                self.title,
                source,
                is_stale=bool(run.is_stale),
                is_simulated=bool(run.is_simulated),
                is_trial=run.is_trial,
            )
            self.chart.draw(sheet, self.rows, run)
            return sheet.save(form)


def drawings(chart: Chart, run: Run) -> Iterator[Drawing]:
    """Yield a chart's figures of a run. Within a group, the latest comes first."""
    for name, rows in groups(run.selection.narrow(chart.read(run)), chart.each):
        has_value = rows[list(chart.needs)].notna().any(axis="columns")
        if not has_value.any():
            continue
        if chart.at_most is None:
            yield Drawing(chart, run, name, rows)
            continue
        for n, (when, page) in enumerate(_pages(rows[has_value], chart.at_most)):
            yield Drawing(chart, run, ", ".join(filter(None, (name, when))), page, is_latest=n == 0)


def _pages(rows: pd.DataFrame, size: int) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the rows of `size` surveys or years at a time, from the latest back, with the name of their span."""
    occasions = list(groups(rows, [column for column in ("year", "survey") if column in rows]))
    for end in range(len(occasions), 0, -size):
        page = pd.concat(members for _, members in occasions[max(0, end - size) : end])
        ends = [
            text(row.get("survey")) or text(row["year"], "year") for _, row in page.iloc[[0, -1]].iterrows()
        ]
        yield " to ".join(dict.fromkeys(ends)), page
