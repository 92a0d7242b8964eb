"""Maturity, weight at length, and parasites."""

import numpy as np
import pandas as pd

from ..drawing import (
    curve,
    dots,
    label_axes,
    label_prevalence,
    over_years,
    panels_for,
    same_years,
    yearly_lines,
)
from ..reading import Run, alike, groups, view
from ..sheet import BLUE, GREY, ORANGE, Sheet
from ..subject import Chart, Indicator, Subject, Table
from ..survey_totals import survey_totals
from ..wording import number

_GROUP = ("series", "stock", "sex")
_FIT = (*_GROUP, "year", "survey")
_MOST_LENGTHS = 40
_LATEST_FIRST = "year DESC, series, stock, survey, sex"


def _biomass_beside(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """Return survey biomass in the same years and stocks, and from the same series where that has any."""
    biomass = alike(survey_totals(run), rows, ["species"]).dropna(subset="biomass_t")
    biomass = biomass[biomass["year"].between(rows["year"].min(), rows["year"].max())]
    if rows["stock"].notna().all():
        biomass = biomass[biomass["stock"].isin(rows["stock"])]
    own = biomass[biomass["series"].isin(rows["series"])]
    return own if len(own) else biomass


def _l50(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    panel = over_years(sheet, rows, ["l50_cm"], ["series", "stock"], from_zero=False)["l50_cm"]
    if len(biomass := _biomass_beside(rows, run)):
        sheet.also_shows(biomass)
        (beside,) = sheet.row(height=1.5)
        yearly_lines(sheet, beside, biomass, "biomass_t", ["series", "stock"])
        label_axes(sheet, beside, "year", ("Survey biomass", "t"), from_zero=True)
        same_years([panel, beside])


def _in_classes(fish: pd.DataFrame) -> pd.DataFrame:
    """Return proportions at the mean lengths of about 25 classes, since those of single fish are all 0 or 1."""
    if len(fish) <= _MOST_LENGTHS:
        return fish
    sums = fish.assign(length_cm=fish["length_cm"] * fish["n"])[["length_cm", "n", "n_mature"]]
    sums = sums.groupby(pd.cut(fish["length_cm"], 25, labels=False)).sum()
    return sums.assign(length_cm=sums["length_cm"] / sums["n"], observed=sums["n_mature"] / sums["n"])


def _ogives(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    ends = rows["length_cm"].min() - 0.5, rows["length_cm"].max() + 0.5
    for panel, fish in panels_for(sheet, rows, ["year", "survey"], 3, 1.25):
        fit = alike(run.view("l50"), fish, _FIT).iloc[0]
        fish = _in_classes(fish)
        areas = 4 + 36 * fish["n"] / fish["n"].max()
        seen = panel.scatter(fish["length_cm"], fish["observed"], areas, color=BLUE, alpha=0.5, linewidths=0)
        sheet.key("observed; the area grows with the number of fish", seen)
        result = fit["status"]
        if pd.notna(fit["l50_cm"]):
            lengths = np.linspace(*ends, 80)
            mature = (1 + np.tanh((lengths - fit["l50_cm"]) / fit["delta_cm"] / 2)) / 2
            sheet.key("fitted ogive", panel.plot(lengths, mature, color=ORANGE)[0])
            sheet.key("L50", panel.axvline(fit["l50_cm"], color=GREY, linewidth=0.8, linestyle=":"))
            result = f"L50 {number(fit['l50_cm'])} cm"
        sheet.name(panel, f"{panel.get_title('left') or 'All years'}: {result}")
        panel.set(xlim=ends, ylim=(-0.07, 1.07))
        label_axes(sheet, panel, "length_cm", ("Proportion mature", ""))


def _weight(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, classes in panels_for(sheet, rows, ["year", "survey"], 3, 1.6):
        sheet.key("fitted", curve(panel, classes, "mean_length_cm", "fitted_weight_g", color=ORANGE))
        sheet.key("mean of a class", dots(panel, classes["mean_length_cm"], classes["weight_g"], color=BLUE))
        label_axes(sheet, panel, "length_cm", "weight_g", from_zero=True)


def _condition(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    panels = over_years(sheet, rows, ["relative_weight"], _GROUP, from_zero=False)
    panels["relative_weight"].axhline(1, color=GREY, linewidth=0.8)


def _prevalence(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    over_years(sheet, rows, ["prevalence"], ["series", "stock"])


def _prevalence_at_length(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    rows = rows.assign(length_cm=rows["length_cm"] + rows["class_width_cm"] / 2)
    for panel, year in panels_for(sheet, rows, ["year"], 3, 1.4):
        for name, classes in groups(year, ["stock"]):
            sheet.key(name, curve(panel, classes, "length_cm", "prevalence", **sheet.style(name)))
            dots(panel, classes["length_cm"], classes["prevalence"], **sheet.style(name))
        label_prevalence(sheet, panel, rows)


SUBJECTS = [
    Subject(
        "l50",
        "Length at maturity",
        indicators=[Indicator(view("l50"), "l50_cm", ["series", "sex"])],
        charts=[
            Chart(
                "l50",
                "Length at 50% maturity",
                "L50 with its 95% bootstrap interval. Any survey biomass below it is the sum of a survey's "
                "strata as they are loaded now, and is not part of the run.",
                view("l50", "year IS NOT NULL"),
                _l50,
                ["l50_cm"],
                each=["sex"],
            ),
            Chart(
                "ogives",
                "Maturity ogives",
                "The proportion mature at each length, and the logistic curve fitted to it. Finely measured fish "
                "are drawn in classes.",
                view("l50_ogive"),
                _ogives,
                ["observed"],
                each=_GROUP,
                at_most=6,
            ),
        ],
        tables=[
            Table(
                "Length at 50% maturity",
                "l50",
                "species series stock survey sex length_type year n n_mature l50_cm l50_low_cm l50_high_cm "
                "hauls l50_haul_low_cm l50_haul_high_cm delta_cm left_out status",
                _LATEST_FIRST,
            )
        ],
    ),
    Subject(
        "length-weight",
        "Weight at length and condition",
        indicators=[Indicator(view("relative_weight"), "relative_weight", ["series", "sex"])],
        charts=[
            Chart(
                "length-weight",
                "Weight at length",
                "The mean weight of each length class, and the fitted curve.",
                view("length_weight_at_length"),
                _weight,
                ["weight_g"],
                each=_GROUP,
                at_most=6,
            ),
            Chart(
                "condition",
                "Condition",
                "The mean of each fish's weight over the weight fitted for its length. 1 is average condition.",
                view("relative_weight", "year IS NOT NULL"),
                _condition,
                ["relative_weight"],
            ),
        ],
        tables=[
            Table(
                "Weight in grams = a × (length in cm)ᵇ",
                "length_weight",
                "species series stock survey sex length_type year n weight_a weight_b weight_b_se status",
                _LATEST_FIRST,
            ),
            Table(
                "Condition",
                "relative_weight",
                "species series stock survey sex year n relative_weight relative_weight_se",
                _LATEST_FIRST,
            ),
        ],
    ),
    Subject(
        "parasite-prevalence",
        "Parasite prevalence",
        indicators=[Indicator(view("parasite_prevalence_by_year"), "prevalence", ["series"])],
        charts=[
            Chart(
                "prevalence",
                "Parasite prevalence",
                "The proportion of examined fish that were infected, with its exact 95% interval.",
                view("parasite_prevalence_by_year"),
                _prevalence,
                ["prevalence"],
            ),
            Chart(
                "prevalence-at-length",
                "Parasite prevalence at length",
                "The proportion infected in each length class, with its exact 95% interval.",
                view("parasite_prevalence"),
                _prevalence_at_length,
                ["prevalence"],
                each=["series"],
                at_most=3,
            ),
        ],
        tables=[
            Table(
                "Parasite prevalence",
                "parasite_prevalence_by_year",
                "species series stock year n n_infected prevalence prevalence_low prevalence_high "
                "mean_intensity status",
                "year DESC, series, stock",
            )
        ],
    ),
]
