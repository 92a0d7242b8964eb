"""Regressions of one yearly series on another."""

import pandas as pd

from ..drawing import bars, curve, dots, label_axes, same_years, yearly_lines, zero_line
from ..reading import Run, alike, view
from ..sheet import BLUE, GREY, ORANGE, Sheet
from ..subject import Chart, Subject, Table
from ..wording import number, quantity

_GROUP = ("series", "stock", "area")


def _named(run: Run, side: str) -> tuple[str, str]:
    """Return the name and unit of the y or the x series."""
    origin, _, column = run.parameters[side].rpartition(".")
    if origin != "yearly-series":
        return quantity(column)
    chosen = [str(name) for name in run.parameters[f"{side}_where"].get("series", [])] or None
    query = "SELECT DISTINCT series, unit FROM obs.yearly_series WHERE coalesce(series = ANY(%s), true)"
    found = run.frame(query, [chosen])
    units = found["unit"].dropna().unique()
    name = found["series"].iloc[0] if len(found) == 1 and column == "value" else column.capitalize()
    return name, units[0] if len(units) == 1 and column != "n" else ""


def _regression(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    fit = alike(run.view("regression"), rows, _GROUP).iloc[0]
    y, x, lag = _named(run, "y"), _named(run, "x"), run.parameters["lag"]
    (y_panel, scatter), (x_panel, residuals) = sheet.row(2, 1.5), sheet.row(2, 1.5)
    for panel, side, named, years in ((y_panel, "y", y, rows["year"]), (x_panel, "x", x, rows["year"] - lag)):
        yearly_lines(sheet, panel, rows.assign(year=years), side)
        sheet.name(panel, f"{side}: {fit[f'{side}_name']}")
        label_axes(sheet, panel, "year", named)
    used = rows["fitted"].notna()
    inside, outside = rows[used], rows[~used].dropna(subset=["x", "y"])
    if len(outside):
        sheet.key("not in the fit", dots(scatter, outside["x"], outside["y"], color=GREY, mfc="none"))
    if len(inside):
        dots(scatter, inside["x"], inside["y"], color=BLUE)
        curve(scatter, inside, "x", "fitted", color=ORANGE)
        bars(residuals, inside["year"], inside["residual"], facecolor=BLUE)
        zero_line(residuals)
        sheet.name(residuals, "Observed less fitted y")
        label_axes(sheet, residuals, "year", ("Residual", y[1]))
        result = f"r² = {number(fit['r_squared'])}, p = {number(fit['p_value'])}, n = {fit['n']}"
    else:
        residuals.set_visible(False)
        result = f"No line: {fit['status']}"
    sheet.name(scatter, result + f"; x lagged by {lag}" * bool(lag))
    label_axes(sheet, scatter, x, y)
    same_years([panel for panel in (y_panel, x_panel, residuals) if panel.get_visible() and panel.lines])


SUBJECTS = [
    Subject(
        "regression",
        "Regression",
        spans_years=True,
        charts=[
            Chart(
                "regression",
                "Regression",
                "On the left, the two series. On the right, the least-squares line and its residuals. "
                "The test takes the years as independent.",
                view("regression_residuals"),
                _regression,
                ["y", "x"],
                each=_GROUP,
            )
        ],
        tables=[
            Table(
                "The line of y on x",
                "regression",
                "species series stock area first_year last_year n slope slope_low slope_high intercept "
                "r_squared p_value status",
                "series, stock, area",
            )
        ],
    )
]
