"""Each indicator's latest value, its trend, and where it stands against reference points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betainc

from .reading import Run, groups
from .subject import Indicator, Verdict
from .traces import Series
from .wording import label, limits, number, quantity, text

TREND_YEARS, FEWEST_YEARS, SIGNIFICANCE = 10, 4, 0.05


@dataclass(frozen=True)
class Line:
    """A line of a stock's page, in words."""

    run: Run
    is_main: bool
    species: str
    stock: str
    name: str
    unit: str
    detail: str
    notes: list[str]
    year: str = ""
    value: str = ""
    interval: str = ""
    before: str = ""
    trend: str = ""
    series: Series | None = None
    verdict: Verdict | None = None
    warnings: Sequence[str] = ()
    """The run's warnings that bear on this value and are not among its notes."""


def trend(years: pd.Series, values: pd.Series) -> str:
    """Return the direction of the least-squares line through the last ten years, if a t test tells it from flat."""
    recent = years > years.max() - TREND_YEARS
    if years[recent].nunique() < FEWEST_YEARS:
        return "too few years"
    if len(set(map(number, values[recent]))) == 1:
        return "no change"
    r = np.corrcoef(years[recent], values[recent])[0, 1]
    # The t test of a slope, written in terms of the correlation.
    if betainc((recent.sum() - 2) / 2, 0.5, 1 - r**2) >= SIGNIFICANCE:
        return "no clear trend"
    return "↗ rising" if r > 0 else "↘ falling"


def _series(known: pd.DataFrame, indicator: Indicator, verdict: Verdict | None) -> Series | None:
    """Return the values to draw, if there are two years or more."""
    known = known.dropna(subset="year")
    if known["year"].nunique() < 2:
        return None
    columns = known.reindex(columns=["year", indicator.column, *limits(indicator.column)])
    years, values, low, high = columns.to_numpy(float).T
    return Series(years, values, low, high, list(verdict.levels) if verdict else [], indicator.is_main)


def _cautions(row: pd.Series) -> list[str]:
    return [words for column in ("status", "warnings") if (words := text(row.get(column))) not in ("", "ok")]


def _group_lines(indicator: Indicator, run: Run, rows: pd.DataFrame) -> Iterator[Line]:
    """Yield a line for the latest year with a value, or for each of its surveys. It says if a later year has none."""
    column = indicator.column
    rows = rows.sort_values([name for name in ("year", "survey") if name in rows])
    last, known = rows.iloc[-1], rows.dropna(subset=column)
    names = (text(last["species"]), text(last.get("stock")), *(indicator.named or quantity(column)))
    keys = [(name, last[name]) for name in indicator.by]
    if known.empty:
        yield Line(run, indicator.is_main, *names, label(keys), _cautions(last), text(last["year"], "year"))
        return
    year = known["year"].max()
    latest = known if pd.isna(year) else known[known["year"] == year]
    earlier = known[known["year"] == known.loc[known["year"] < year, "year"].max()]
    gap = []
    if last["year"] > year and (why := _cautions(last)):
        gap = [f"No value for {last['year']:.0f}: {why[0]}"]
    for _, row in latest.iterrows():
        verdict = indicator.judge(run, row) if indicator.judge else None
        given = [f"Given, not estimated: {text(row['given'])}"] if text(row.get("given")) else []
        group_id = int(row["group_id"]) if pd.notna(row.get("group_id")) else None
        ends = [text(row.get(end)) for end in limits(column)]
        yield Line(
            run,
            indicator.is_main,
            *names,
            detail=label(keys + [("survey", row.get("survey"))] * (len(latest) > 1)),
            notes=_cautions(row) + given + gap,
            year=text(year, "year") or "pooled",
            value=text(float(row[column]), column),
            interval=" to ".join(ends) if all(ends) else "",
            before=f"{text(float(earlier[column].iloc[0]), column)} in {earlier['year'].iloc[0]:.0f}"
            if len(earlier) == 1
            else "",
            trend="" if pd.isna(year) else trend(known["year"], known[column]),
            series=_series(known, indicator, verdict),
            verdict=verdict,
            warnings=[words for words in run.warnings(group_id) if words not in "; ".join(_cautions(row))],
        )


def lines(indicator: Indicator, run: Run) -> Iterator[Line]:
    rows = run.selection.narrow(indicator.read(run))
    for _, members in groups(rows, ["species", *["stock"] * ("stock" in rows), *indicator.by]):
        yield from _group_lines(indicator, run, members)
