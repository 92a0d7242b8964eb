"""The opening tables: each indicator's latest value, its trend, and its standing against reference points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betainc

from .reading import Run, groups
from .subject import Indicator, Verdict
from .wording import label, limits, number, quantity, text

TREND_YEARS, FEWEST_YEARS, SIGNIFICANCE = 10, 4, 0.05
SPARK_WIDTH, SPARK_HEIGHT = 96, 26


@dataclass(frozen=True)
class Spark:
    """A small picture of a whole series, in the coordinates of its box."""

    points: list[tuple[float, float]]
    levels: list[float]
    span: str


@dataclass(frozen=True)
class Line:
    """A line of the opening tables, in words."""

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
    spark: Spark | None = None
    verdict: Verdict | None = None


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


def _spark(years: pd.Series, values: pd.Series, verdict: Verdict | None) -> Spark | None:
    if years.nunique() < 2:
        return None
    marks = list(verdict.levels) if verdict else []
    low, high = min(*values, *marks), max(*values, *marks)
    heights = [SPARK_HEIGHT - 3.0, 3.0] if high > low else [SPARK_HEIGHT / 2] * 2

    def height(value: float) -> float:
        return round(float(np.interp(value, [low, high], heights)), 1)

    across = 3 + (SPARK_WIDTH - 6) * (years - years.min()) / (years.max() - years.min())
    points = list(zip(across.round(1), map(height, values), strict=True))
    return Spark(points, [height(mark) for mark in marks], f"{years.min():.0f}–{years.max():.0f}")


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
        given = [f"Given, so taken as exact: {text(row['given'])}"] if text(row.get("given")) else []
        ends = [text(row.get(end)) for end in limits(column)]
        yield Line(
            run,
            indicator.is_main,
            *names,
            detail=label(keys + [("survey", row.get("survey"))] * (len(latest) > 1)),
            notes=_cautions(row) + given + gap,
            year=text(year, "year") or "pooled",
            value=number(row[column]),
            interval=" to ".join(ends) if all(ends) else "",
            before=f"{number(earlier[column].iloc[0])} in {earlier['year'].iloc[0]:.0f}"
            if len(earlier) == 1
            else "",
            trend="" if pd.isna(year) else trend(known["year"], known[column]),
            spark=_spark(known["year"], known[column], verdict),
            verdict=verdict,
        )


def lines(indicator: Indicator, run: Run) -> Iterator[Line]:
    rows = indicator.read(run)
    for _, members in groups(rows, ["species", *["stock"] * ("stock" in rows), *indicator.by]):
        yield from _group_lines(indicator, run, members)


def by_stock(found: list[Line]) -> dict[tuple[str, str], list[Line]]:
    """Return the lines under their species and stock. Species with real data come first."""
    real = {line.species for line in found if not line.run.is_simulated}
    stocks: dict[tuple[str, str], list[Line]] = {}
    for line in sorted(found, key=lambda x: (x.species not in real, x.species, not x.stock, x.stock)):
        stocks.setdefault((line.species, line.stock), []).append(line)
    return stocks
