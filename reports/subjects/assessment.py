"""The stock assessment: its estimates, and what the report shows of them."""

import pandas as pd

from ..drawing import curve, dots, label_axes, levels, over_years, panels_for, yearly_lines
from ..reading import Run, alike, groups, view
from ..sheet import BLUE, GREY, Sheet
from ..subject import Chart, Indicator, Subject, Table, Verdict
from . import assessment_fits as fits
from .reference_points import against_points

_STOCKS = view("assessment")
_LENGTHS = view("assessment_residuals", "data IN ('survey-lengths', 'catch-lengths')")
_AGES = view("assessment_residuals", "data IN ('survey-ages', 'catch-ages')")
_ESTIMATES = (
    "year biomass_t spawner_biomass_t spawner_biomass_low_t spawner_biomass_high_t recruits catch_t "
    "harvest_proportion status"
)


def _points(run: Run, species: str, stock: str) -> pd.DataFrame:
    points = run.loaded("ref.reference_points", species)
    return points[points["stock"] == stock]


def _verdict(run: Run, row: pd.Series) -> Verdict | None:
    return against_points(row["spawner_biomass_t"], _points(run, row["species"], row["stock"]), "biomass_t")


def _biomass(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, years in panels_for(sheet, rows, ["stock"], 1, 1.7):
        species, stock = years[["species", "stock"]].iloc[0]
        yearly_lines(sheet, panel, years, "spawner_biomass_t")
        points = _points(run, species, stock)
        sheet.also_shows(points)
        levels(
            sheet,
            panel,
            points.assign(reference_point=[f"{stock}, {p}" for p in points["reference_point"]]),
            "biomass_t",
        )
        label_axes(sheet, panel, "year", "spawner_biomass_t", from_zero=True)


def _harvest(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    over_years(sheet, rows, ["recruits", "catch_t", "harvest_proportion"], ["stock"])


def _stock_recruit(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, points in panels_for(sheet, rows, ["stock"], height=2.1):
        years = alike(run.view("assessment_recruitment"), points, ["stock"])
        line = curve(panel, points, "spawner_biomass_t", "recruits", color=BLUE)
        sheet.key(f"{points['curve'].iloc[0]} curve", line)
        sheet.key("a year", dots(panel, years["spawner_biomass_t"], years["recruits"]))
        top = panel.get_ylim()[1]
        line = curve(panel, points, "spawner_biomass_t", "replacement_recruits", color=GREY, linestyle="--")
        sheet.key("replacement with no fishing", line)
        panel.set_ylim(0, top)
        label_axes(sheet, panel, "spawner_biomass_t", "recruits")


def _movement(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    panels = over_years(sheet, rows, ["age1_proportion", "biomass_t"])
    sheet.name(panels["age1_proportion"], f"From {rows['from_stock'].iloc[0]} to {rows['to_stock'].iloc[0]}")
    sheet.name(panels["biomass_t"], "Fish of all ages that moved")


def _selectivity(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    along = "length_cm" if rows["length_cm"].notna().any() else "age"
    curves = list(groups(run.view("assessment_growth"), ["stock"]))
    gear, growth = sheet.row(2) if curves else (*sheet.row(), None)
    for name, points in groups(rows, ["fleet", "series", "stock", "from_year", "quarter"]):
        sheet.key(name, curve(gear, points, along, "selectivity", **sheet.style(name)))
    label_axes(sheet, gear, along, ("Selectivity", "relative"), from_zero=True)
    if growth is None:
        return
    for stock, ages in curves:
        name = f"growth, {stock}"
        sheet.key(name, curve(growth, ages, "age", "length_cm", **sheet.style(name)))
    label_axes(sheet, growth, "age", "length_cm", from_zero=True)


_CHARTS = [
    Chart(
        "assessment-biomass",
        "Assessed spawner biomass",
        "Mature biomass at spawning in each model year, with its 95% interval and any reference points that "
        "are loaded for the stock.",
        _STOCKS,
        _biomass,
        ["spawner_biomass_t"],
    ),
    Chart(
        "assessment-harvest",
        "Recruitment, catch and harvest proportion",
        "With 95% intervals. The harvest proportion is the year's catch over the biomass at its start, so it "
        "can pass 1 as fish grow.",
        _STOCKS,
        _harvest,
        ["recruits", "harvest_proportion"],
    ),
    Chart(
        "assessment-stock-recruit",
        "Stock and recruitment",
        "Each year's recruits against their spawners, and the median curve with its 95% interval.",
        view("assessment_stock_recruit"),
        _stock_recruit,
        ["recruits"],
    ),
    Chart(
        "assessment-movement",
        "Movement between the stocks",
        "Fish that moved for good at the start of each year, with 95% intervals.",
        view("assessment_movement"),
        _movement,
        ["age1_proportion"],
    ),
    Chart(
        "assessment-fits",
        "Fit to the surveys",
        "Observed and fitted values, each with its 95% interval. The fitted values include the survey's bias.",
        view("assessment_residuals", "data IN ('biomass', 'spawners', 'numbers', 'recruits')"),
        fits.surveys,
        ["fitted"],
    ),
    Chart(
        "assessment-residuals",
        "Residuals",
        "Log residuals over their standard deviations. A long run of one sign shows a poor fit. Catches are "
        "shown only if a residual passes 0.5.",
        view("assessment_residuals", "length_cm IS NULL AND age IS NULL"),
        fits.residuals,
        ["residual"],
    ),
    Chart(
        "assessment-lengths",
        "Fit to the lengths",
        "Proportions at length, averaged over the years and quarters. The end points are the minus and plus groups.",
        _LENGTHS,
        fits.compositions,
        ["fitted"],
    ),
    Chart(
        "assessment-length-residuals",
        "Residuals of the lengths",
        "Pearson residuals of the proportions at length. Orange is more fish than fitted, and purple fewer.",
        _LENGTHS,
        fits.composition_residuals,
        ["residual"],
    ),
    Chart(
        "assessment-ages",
        "Fit to the ages",
        "Proportions at age, averaged over the years and quarters. The last age may be a plus group.",
        _AGES,
        fits.compositions,
        ["fitted"],
    ),
    Chart(
        "assessment-age-residuals",
        "Residuals of the ages",
        "Pearson residuals of the proportions at age. Orange is more fish than fitted, and purple fewer. "
        "A diagonal of one colour is a cohort that the model fits badly.",
        _AGES,
        fits.composition_residuals,
        ["residual"],
    ),
    Chart(
        "assessment-prevalence",
        "Fit to parasite prevalence",
        "The proportion infected at length, and the fit with its 95% interval.",
        view("assessment_residuals", "data = 'prevalence'"),
        fits.prevalence,
        ["fitted"],
        each=["series"],
        at_most=6,
    ),
    Chart(
        "assessment-selectivity",
        "Selectivity and growth",
        "With 95% intervals. A fishery's curve is named by the first year to which it applies.",
        view("assessment_selectivity"),
        _selectivity,
        ["selectivity"],
    ),
    Chart(
        "assessment-retrospective",
        "Retrospective pattern",
        "The assessment refitted without its last years of data. A peel is the number of years left out.",
        view("assessment_retrospective"),
        fits.retrospective,
        ["spawner_biomass_t"],
    ),
]

SUBJECTS = [
    Subject(
        "assessment",
        "Assessment",
        indicators=[
            Indicator(_STOCKS, "spawner_biomass_t", judge=_verdict, is_main=True),
            Indicator(_STOCKS, "recruits", is_main=True),
            Indicator(_STOCKS, "harvest_proportion", is_main=True),
        ],
        charts=_CHARTS,
        tables=[
            Table("Each stock", "assessment", f"species stock {_ESTIMATES}", "year DESC, stock"),
            Table("The stocks together", "assessment_total", _ESTIMATES, "year DESC"),
            Table(
                "Convergence",
                "assessment_fit",
                "fit parameters max_gradient hessian_positive_definite other_modes parameters_at_bounds "
                "max_r_hat divergences status",
                "species",
            ),
            Table(
                "Parts of the objective",
                "assessment_likelihood",
                "part series negative_log_density observations rms_residual implied_sample_size",
                "part, series",
            ),
            Table("Mohn's rho", "assessment_mohns_rho", "stock quantity rho peels status", "stock, quantity"),
        ],
    )
]
