"""Indicators of the fishery: exploitation, quotas, mean length, position and bycatch."""

import pandas as pd
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..drawing import (
    as_map,
    bars,
    colour_bar,
    label_axes,
    levels,
    over_years,
    panels_for,
    unwrapped,
    yearly_lines,
)
from ..reading import Run, groups, view
from ..sheet import BLUE, GREY, INK, Sheet
from ..subject import Chart, Indicator, Subject, Table, Verdict
from ..wording import number, text

_WHOLE_YEAR = "month IS NULL AND area IS NULL"
_DIRECTED = "category = 'directed'"
_ALL_FISHING = "area IS NULL AND period IS NULL"


def _against_rate(run: Run, row: pd.Series) -> Verdict:
    above, rate = bool(row["is_above_reference"]), row["reference_rate"]
    return Verdict(f"{'above' if above else 'at or below'} the reference ({rate:g})", above, [rate])


def _against_quota(run: Run, row: pd.Series) -> Verdict:
    over = bool(row["is_exceeded"])
    words = f"{'over' if over else 'within'} the quota ({number(row['quota_t'])} t)"
    return Verdict(words, over, [row["quota_t"]])


def _once_a_year(run: Run) -> pd.DataFrame:
    """Return catch, biomass and F, which are the same under every growth curve."""
    rows = run.view("exploitation").drop_duplicates("year")
    return rows.assign(status=rows["status"].str.replace(r"(^|; )no lengths$", "", regex=True))


def _exploitation(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    shared = "every growth curve" if rows["total_mortality"].notna().any() else None
    years = _once_a_year(run).assign(growth_curve=shared, exploitation_rate=None, total_mortality=None)
    rows = pd.concat([years, rows.assign(fishing_mortality=None)])
    columns = ["exploitation_rate", "total_mortality", "fishing_mortality"]
    panels = over_years(sheet, rows.astype(dict.fromkeys(columns, float)), columns, ["growth_curve"])
    if panel := panels.get("exploitation_rate"):
        levels(sheet, panel, rows.head(1).assign(reference_point="reference rate"), "reference_rate")
        panel.set_ylim(top=max(panel.get_ylim()[1], 1.1 * rows["reference_rate"].max()))


def _quota(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, years in panels_for(sheet, rows, ["allowance"], height=1.6):
        bars(panel, years["year"], years["catch_t"], facecolor=BLUE)
        sheet.key("catch", Patch(facecolor=BLUE))
        line = panel.hlines(years["quota_t"], years["year"] - 0.48, years["year"] + 0.48, color=INK)
        sheet.key("quota", line)
        label_axes(sheet, panel, "year", "tonnes", from_zero=True)


def _mean_length(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    over_years(sheet, rows.fillna({"area": "all areas"}), ["mean_cm", "l95_cm"], ["area"], from_zero=False)


def _adult_share(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    over_years(sheet, rows, ["adult_share"], ["fishing"])


def _by_fishing(run: Run) -> pd.DataFrame:
    rows = run.view("adult_share")
    names = [
        f"in fishing for {target}" if pd.notna(target) else f"{text(category) or 'all catch'}, target unknown"
        for target, category in zip(rows["target_species"], rows["category"], strict=True)
    ]
    return rows.assign(fishing=names)


def _track(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    rows = rows.dropna(subset="latitude").sort_values("year")
    coast, near = run.view("centre_of_gravity_coast").sort_values("corner"), rows["longitude"].iloc[0]
    found = list(groups(rows, ["category"]))
    span = {"vmin": rows["year"].min() - 0.5, "vmax": rows["year"].max() + 0.5}
    for panel, (name, years) in zip(sheet.row(len(found), 2.3, right=0.75), found, strict=True):
        if len(coast):
            (shore,) = panel.plot(unwrapped(coast["longitude"], near), coast["latitude"], color=GREY, lw=2)
            sheet.key("straightened coast", shore)
        east = unwrapped(years["longitude"], near)
        panel.plot(east, years["latitude"], color=INK, linewidth=0.6)
        points = panel.scatter(
            east, years["latitude"], 24, years["year"], cmap="viridis", ec=INK, lw=0.4, zorder=3, **span
        )
        panel.update_datalim(list(zip(unwrapped(rows["longitude"], near), rows["latitude"], strict=True)))
        as_map(sheet, panel)
        if rows["year"].nunique() == 1:
            sheet.name(panel, f"{name}, {rows['year'].iloc[0]}")
        else:
            sheet.name(panel, name)
            colour_bar(sheet, panel, points, "Year", ticks=MaxNLocator(5, integer=True, min_n_ticks=1))
    if rows["alongshore_km"].notna().any():
        for panel, column in zip(sheet.row(2, 1.7), ("alongshore_km", "offshore_km"), strict=True):
            yearly_lines(sheet, panel, rows, column, ["category"])
            label_axes(sheet, panel, "year", column)


def _bycatch(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    rows = rows.dropna(subset="ratio").fillna({"area": "all areas"})
    for panel, members in panels_for(sheet, rows, ["bycatch_species"]):
        yearly_lines(sheet, panel, members, "ratio", ["area"])
        label_axes(sheet, panel, "year", ("Bycatch", "t per t of target"), from_zero=True)


def _ever_caught(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.groupby(["target_species", "bycatch_species"])["bycatch_t"].transform("max") > 0]


def _as_bycatch(run: Run) -> pd.DataFrame:
    rows = _ever_caught(run.view("bycatch_ratio", _ALL_FISHING))
    fishing = [f"in fishing for {target}" for target in rows["target_species"]]
    return rows.assign(species=rows["bycatch_species"], fishing=fishing)


SUBJECTS = [
    Subject(
        "exploitation",
        "Exploitation rate",
        indicators=[
            Indicator(_once_a_year, "fishing_mortality", is_main=True),
            Indicator(
                view("exploitation", "growth_curve IS NOT NULL"),
                "exploitation_rate",
                ["growth_curve"],
                judge=_against_rate,
                is_main=True,
            ),
        ],
        charts=[
            Chart(
                "exploitation",
                "Exploitation and mortality",
                "F is catch over survey biomass. Where the catch has lengths, each growth curve gives a Z from "
                "their mean, and E = F / Z.",
                view("exploitation"),
                _exploitation,
                ["fishing_mortality", "total_mortality"],
            )
        ],
        tables=[
            Table(
                "Exploitation and mortality",
                "exploitation",
                "species stock year growth_curve catch_t biomass_t fishing_mortality total_mortality "
                "exploitation_rate discards status",
                "year DESC, growth_curve",
            )
        ],
    ),
    Subject(
        "quota-use",
        "Quota use",
        indicators=[
            Indicator(view("quota_use"), "catch_t", ["allowance"], judge=_against_quota, is_main=True)
        ],
        charts=[
            Chart(
                "quota-use",
                "Catch against quota",
                "The catch that counts against each allowance.",
                view("quota_use"),
                _quota,
                ["quota_t"],
            )
        ],
        tables=[
            Table(
                "Catch against quota",
                "quota_use",
                "species year allowance quota_t catch_t used_share unassigned_t is_exceeded discards status",
                "year DESC, allowance",
            )
        ],
    ),
    Subject(
        "mean-length",
        "Mean length of the catch",
        indicators=[Indicator(view("mean_length", _WHOLE_YEAR), "mean_cm")],
        charts=[
            Chart(
                "mean-length",
                "Length of the catch",
                "The mean length of the raised catch, and the class in which it reaches 95% by number.",
                view("mean_length", "month IS NULL"),
                _mean_length,
                ["mean_cm"],
            )
        ],
        tables=[
            Table(
                "Length of the catch, in all months and areas",
                "mean_length",
                "species stock length_type year mean_cm sd_cm l95_cm raised_t unraised_t discards status",
                "year DESC",
                _WHOLE_YEAR,
            )
        ],
    ),
    Subject(
        "adult-share",
        "Adults in the catch",
        indicators=[Indicator(_by_fishing, "adult_share", ["fishing"])],
        charts=[
            Chart(
                "adult-share",
                "Adults in the catch",
                "The proportion of the raised catch that is of adult length.",
                _by_fishing,
                _adult_share,
                ["adult_share"],
            )
        ],
        tables=[
            Table(
                "Adults in the catch",
                "adult_share",
                "species year target_species category cutoff_cm adult_share adult_mass_share unraised_t status",
                "year DESC, target_species, category",
            )
        ],
    ),
    Subject(
        "centre-of-gravity",
        "Centre of gravity of the catch",
        indicators=[
            Indicator(
                view("centre_of_gravity", f"{_DIRECTED} AND coastline IS NOT NULL"),
                "alongshore_km",
                ["category"],
                ("Centre of the catch", "km along the coast"),
            ),
            *(
                Indicator(
                    view("centre_of_gravity", f"{_DIRECTED} AND coastline IS NULL"),
                    column,
                    ["category"],
                    (f"Centre of the catch, {column}", ""),
                )
                for column in ("latitude", "longitude")
            ),
        ],
        charts=[
            Chart(
                "centre-of-gravity",
                "Centre of gravity",
                "The track of the catch-weighted mean position. Off a bent coast it can fall on land; distances "
                "along and off a straightened coast do not have that fault.",
                view("centre_of_gravity"),
                _track,
                ["latitude"],
                each=["species"],
            )
        ],
        tables=[
            Table(
                "Centre of gravity",
                "centre_of_gravity",
                "year species category latitude longitude alongshore_km offshore_km placed_t unplaced_t status",
                "year DESC, species, category",
            )
        ],
    ),
    Subject(
        "bycatch",
        "Bycatch",
        indicators=[Indicator(_as_bycatch, "ratio", ["fishing"], ("Bycatch", "t per t of target"))],
        charts=[
            Chart(
                "bycatch",
                "Bycatch in the fishing for one target",
                "Tonnes of each other species for each tonne of the target, over the whole year. A species "
                "that was never caught with it is not drawn.",
                lambda run: _ever_caught(run.view("bycatch_ratio", "period IS NULL")),
                _bycatch,
                ["ratio"],
                each=["target_species"],
            )
        ],
        tables=[
            Table(
                "Bycatch, in all areas and periods",
                "bycatch_ratio",
                "year target_species bycatch_species target_t bycatch_t ratio",
                "year DESC, target_species, bycatch_species",
                _ALL_FISHING,
            )
        ],
    ),
]
