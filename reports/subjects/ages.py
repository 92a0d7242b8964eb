"""Age-length keys, numbers at age and growth."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.patches import Patch

from ..drawing import bars, curve, dots, label_axes, panels_for, yearly_lines
from ..reading import Run, alike, groups, view
from ..sheet import BLUE, GREY, INK, ORANGE, Sheet
from ..subject import Chart, Indicator, Subject, Table
from ..wording import number

_KEY_GROUP = ("series", "stock", "stratum", "sex", "quarter")
_NUMBERS_GROUP = ("source", *_KEY_GROUP)
_GROWTH_GROUP = ("series", "stock", "sex", "year")
_NUMBERS = view("numbers_at_age")


def _age_names(rows: pd.DataFrame) -> dict[float, str]:
    """Return each age's label, youngest first. A plus group reads 5+."""
    is_plus = rows.groupby("age")["is_plus_group"].any()
    return {age: f"{age:.0f}{'+' * bool(plus)}" for age, plus in zip(is_plus.index, is_plus, strict=True)}


def _key(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    names = _age_names(rows)
    colours = colormaps["viridis"](np.linspace(0.95, 0.05, len(names)))
    width = rows["class_width_cm"].iloc[0]
    for panel, key in panels_for(sheet, rows, ["year"], 3, 1.4):
        shares = key.pivot_table("proportion", "length_cm", "age", "sum").reindex(columns=list(names))
        bottom = np.zeros(len(shares))
        for (age, name), colour in zip(names.items(), colours, strict=True):
            top = bottom + shares[age].fillna(0).to_numpy(float)
            bars(panel, shares.index + width / 2, top, bottom, 0.9 * width, facecolor=colour)
            sheet.key(f"age {name}", Patch(facecolor=colour))
            bottom = top
        gaps = key.loc[key["class_aged"] == 0, "length_cm"].unique() + width / 2
        if len(gaps):
            marks = dots(panel, gaps, [1.06] * len(gaps), marker="v", color=ORANGE)
            sheet.key("no aged fish", marks)
        panel.set(xlim=(rows["length_cm"].min(), rows["length_cm"].max() + width), ylim=(0, 1.12))
        label_axes(sheet, panel, "length_cm", ("Proportion", ""))


def _numbers(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    names = _age_names(rows)
    unaged_at = max(names, default=-1) + 1
    for panel, year in panels_for(sheet, rows, ["year"], 3, 1.4):
        aged, unaged = year.dropna(subset="age"), year[year["age"].isna()]
        known = aged["number"] * (1 - aged["filled_share"].fillna(0))
        bars(panel, aged["age"], known, facecolor=BLUE)
        if (known < aged["number"]).any():
            bars(panel, aged["age"], aged["number"], known, facecolor=ORANGE)
            sheet.key("from length classes with no aged fish", Patch(facecolor=ORANGE))
        if len(unaged):
            bars(panel, [unaged_at], unaged["number"].sum(), facecolor=GREY)
            sheet.key("given no age", Patch(facecolor=GREY))
        panel.vlines(aged["age"], aged["number_low"], aged["number_high"], color=INK, linewidth=0.9)
        ticks = names | ({unaged_at: "?"} if rows["age"].isna().any() else {})
        panel.set_xlim(min(ticks) - 0.6, max(ticks) + 0.6)
        label_axes(sheet, panel, "age", "number", from_zero=True)
        shown = list(ticks)[:: -1 - len(ticks) // 10][::-1]
        panel.set_xticks(shown, [ticks[age] for age in shown])


def _size_at_age(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    names = _age_names(rows)
    rows = rows.dropna(subset="age").assign(name=lambda aged: "age " + aged["age"].map(names))
    columns = [column for column in ("mean_length_cm", "mean_weight_g") if rows[column].notna().any()]
    for column, panel in zip(columns, sheet.grid(len(columns)), strict=True):
        for _, cohort in groups(rows, ["age"]):
            yearly_lines(sheet, panel, cohort, column, ["name"])
        label_axes(sheet, panel, "year", column)


def _growth(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for name, fit in groups(rows.dropna(subset="l_inf_cm"), _GROWTH_GROUP):
        ages = alike(run.view("growth_at_age"), fit, _GROWTH_GROUP)
        l_inf, k, t0 = fit[["l_inf_cm", "k_per_year", "t0_years"]].iloc[0]
        (panel,) = sheet.row()
        age = np.linspace(max(ages["mean_age_years"].min() - 0.5, t0), ages["mean_age_years"].max() + 0.5)
        line = pd.DataFrame({"age": age, "length_cm": l_inf * (1 - np.exp(-k * (age - t0)))})
        sheet.key("fitted curve", curve(panel, line, "age", "length_cm", color=BLUE))
        x, mean, sd = ages["mean_age_years"], ages["mean_length_cm"], ages["sd_cm"]
        panel.vlines(x, mean - sd, mean + sd, color=INK, linewidth=0.9)
        sheet.key("mean of the aged fish, ± 1 SD", dots(panel, x, mean))
        words = f"L∞ = {number(l_inf)} cm, K = {number(k)} per year, t0 = {number(t0)} years"
        sheet.name(panel, f"{name}: {words}" if name else words)
        label_axes(sheet, panel, "age", "length_cm")


def _mean_age(run: Run) -> pd.DataFrame:
    """Return each group's mean age. It has none if some of its fish were given no age."""
    rows = _NUMBERS(run)
    rows = rows.assign(years=rows["age"] * rows["number"], unaged=rows["age"].isna() & (rows["number"] > 0))
    sums = rows.groupby(["species", *_NUMBERS_GROUP, "year"], dropna=False, as_index=False).agg(
        years=("years", "sum"), number=("number", "sum"), unaged=("unaged", "any"), status=("status", "first")
    )
    return sums.assign(mean_age=(sums["years"] / sums["number"]).where(~sums["unaged"]))


SUBJECTS = [
    Subject(
        "numbers-at-age",
        "Numbers at age",
        indicators=[
            Indicator(
                _mean_age,
                "mean_age",
                [column for column in _NUMBERS_GROUP if column != "stock"],
                ("Mean age", "years"),
            )
        ],
        charts=[
            Chart(
                "numbers-at-age",
                "Numbers at age",
                "With 95% intervals from resampled hauls. They hold the numbers at length fixed.",
                _NUMBERS,
                _numbers,
                ["number"],
                each=_NUMBERS_GROUP,
                at_most=6,
            ),
            Chart(
                "size-at-age",
                "Mean length and weight at age",
                "The means are weighted by the numbers at length.",
                _NUMBERS,
                _size_at_age,
                ["mean_length_cm"],
                each=_NUMBERS_GROUP,
            ),
        ],
        tables=[
            Table(
                "Numbers at age",
                "numbers_at_age",
                "species series stock stratum sex year quarter age number number_low number_high "
                "mean_length_cm mean_weight_g biomass_t maturity filled_share status",
                "year DESC, series, stock, stratum, sex, quarter, age",
            )
        ],
    ),
    Subject(
        "age-length-key",
        "Age-length key",
        charts=[
            Chart(
                "age-length-key",
                "Age-length key",
                "The proportion at each age in each length class.",
                view("age_length_key"),
                _key,
                ["aged"],
                each=_KEY_GROUP,
                at_most=6,
            )
        ],
        tables=[
            Table(
                "The key",
                "age_length_key",
                "species series stock stratum sex year quarter length_cm age aged proportion proportion_low "
                "proportion_high is_filled status",
                "year DESC, series, stock, stratum, sex, quarter, length_cm, age",
                "proportion IS DISTINCT FROM 0",
            )
        ],
    ),
    Subject(
        "growth",
        "Growth",
        charts=[
            Chart(
                "growth",
                "Growth",
                "The von Bertalanffy curve, fitted to the aged fish by least squares.",
                view("growth"),
                _growth,
                ["l_inf_cm"],
                each=["series", "stock", "sex"],
                at_most=3,
            )
        ],
        tables=[
            Table(
                "The curves",
                "growth",
                "species series stock sex year n l_inf_cm l_inf_low_cm l_inf_high_cm k_per_year k_low_per_year "
                "k_high_per_year t0_years status",
                "year DESC, series, stock, sex",
            )
        ],
    ),
]
