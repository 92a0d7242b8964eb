"""The daily egg production method: biomass, its reference points and its sensitivity."""

import pandas as pd

from ..drawing import dots, label_axes, levels, panels_for, yearly_lines
from ..reading import Run, alike, groups, view
from ..sheet import GREY, INK, Sheet
from ..subject import Chart, Draw, Indicator, Subject, Table, Verdict
from ..wording import quantity, text
from .depm_survey import MODELS, density_at_age, fecundity, tow_map
from .reference_points import against_points

_BIOMASS = ("Spawning biomass", "t")
_LATEST_FIRST = "year DESC, series, survey"
# Runs of earlier releases list Z as given on every row, though only fixed_z leaves it unfitted.
_GIVEN = (
    "CASE p0_model WHEN 'fixed_z' THEN given ELSE nullif(regexp_replace(given, '(, )?z_per_day', ''), '') END"
)
_PARAMETERS = {
    "p0_per_m2_day": quantity("p0_per_m2_day"),
    "spawning_area_km2": quantity("spawning_area_km2"),
    "female_weight_g": quantity("female_weight_g"),
    "sex_ratio": ("Sex ratio", "by weight"),
    "batch_fecundity": quantity("batch_fecundity"),
    "spawning_fraction": ("Spawning fraction", "per day"),
}
_SCENARIOS = {
    "minimum": "minimum of earlier years",
    "mean": "mean of earlier years",
    "maximum": "maximum of earlier years",
    "all_years_fit": "fecundity of all years",
    **dict.fromkeys(MODELS, "another model of P0"),
}


def _as_estimated(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with Z among the given parameters only under the one model that does not fit it."""
    given = [
        ", ".join(name for name in text(names).split(", ") if name != "z_per_day" or model == "fixed_z")
        for names, model in zip(rows["given"], rows["p0_model"], strict=True)
    ]
    return rows.assign(given=given)


def _preferred(run: Run) -> pd.DataFrame:
    return _as_estimated(run.view("depm", "is_preferred"))


def _with_reference_points(run: Run) -> pd.DataFrame:
    """Return the estimates that a comparison was made with, even if their calculation has been run again since."""
    estimates = run.frame(
        """SELECT DISTINCT d.*, r.stock FROM derived.depm_reference_points_history r
           JOIN audit.run_sources s ON s.run_id = r.run_id AND is_direct
           JOIN derived.depm_history d ON d.run_id = source_run_id AND d.survey = r.survey AND is_preferred
           WHERE r.run_id = %s""",
        [run.run_id],
    )
    return _as_estimated(estimates)


def _verdict(run: Run, row: pd.Series) -> Verdict | None:
    points = run.view("depm_reference_points")
    return against_points(row["biomass_t"], points[points["survey"] == row["survey"]], "reference_t")


def _biomass(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    (panel,) = sheet.row(height=2.4)
    models = [MODELS.get(model, "given") for model in rows["p0_model"]]
    yearly_lines(
        sheet,
        panel,
        rows.assign(name=f"estimate, with {' or '.join(sorted(set(models)))} P0"),
        "biomass_t",
        ["name"],
    )
    published = alike(run.loaded("obs.depm_estimates", rows["species"].iloc[0]), rows, ["series"])
    sheet.also_shows(published)
    yearly_lines(sheet, panel, published.assign(name="loaded as depm-estimates"), "biomass_t", ["name"])
    if "stock" in rows:
        levels(
            sheet, panel, run.view("depm_reference_points").drop_duplicates("reference_point"), "reference_t"
        )
    elif len(
        others := alike(run.view("depm", "NOT is_preferred"), rows, ["series"]).dropna(subset="biomass_t")
    ):
        points = dots(panel, others["year"] + 0.08, others["biomass_t"], color=GREY, marker="_", markersize=6)
        sheet.key("other models of P0", points)
    label_axes(sheet, panel, "year", _BIOMASS, from_zero=True)


def _sensitivity(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for kind in _SCENARIOS.values():
        sheet.style(kind)
    order = {name: n for n, name in enumerate(_PARAMETERS)}
    rows = rows.assign(order=rows["parameter"].map(order), kind=rows["scenario"].replace(_SCENARIOS))
    for panel, cases in panels_for(sheet, rows, ["order"], 3, 1.5):
        sheet.name(panel, "")
        for kind, members in groups(cases, ["kind"]):
            style = (
                {"color": INK, "marker": "*", "ms": 9, "zorder": 3}
                if kind == "estimate"
                else sheet.style(kind) | {"ms": 5}
            )
            sheet.key(kind, dots(panel, members["value"], members["biomass_t"], **style))
        panel.margins(x=0.12)
        panel.set_ylim(0, 1.1 * rows["biomass_t"].max() or 1)
        label_axes(sheet, panel, _PARAMETERS[cases["parameter"].iloc[0]], _BIOMASS)


def _of_a_survey(name: str, title: str, caption: str, source: str, draw: Draw, needs: str) -> Chart:
    return Chart(name, title, caption, view(source), draw, [needs], each=["series"], at_most=1)


SUBJECTS = [
    Subject(
        "depm-reference-points",
        "Biomass against reference points",
        indicators=[
            Indicator(_with_reference_points, "biomass_t", ["series"], _BIOMASS, _verdict, is_main=True)
        ],
        charts=[
            Chart(
                "depm-reference-points",
                "Spawning biomass and reference points",
                "Each survey's preferred estimate with its 95% bootstrap interval.",
                _with_reference_points,
                _biomass,
                ["biomass_t"],
                each=["series"],
            )
        ],
        tables=[
            Table(
                "Biomass against each reference point",
                "depm_reference_points",
                "species stock survey year biomass_t reference_point reference_t ratio is_above share_above "
                "interval_omits status",
                f"{_LATEST_FIRST}, reference_t",
            )
        ],
    ),
    Subject(
        "depm",
        "Spawning biomass from egg surveys",
        indicators=[Indicator(_preferred, "biomass_t", ["series"], _BIOMASS, is_main=True)],
        charts=[
            Chart(
                "depm-biomass",
                "Spawning biomass",
                "Each survey's preferred estimate with its 95% bootstrap interval.",
                view("depm", "is_preferred"),
                _biomass,
                ["biomass_t"],
                each=["series"],
            ),
            _of_a_survey(
                "depm-map",
                "Tows and eggs",
                "The density of eggs of all ages at each tow, over any Voronoi cells that give the tows their "
                "areas. Temperature and chlorophyll are below, where they were measured.",
                "depm_tows",
                tow_map,
                "latitude",
            ),
            _of_a_survey(
                "depm-fits",
                "Egg density against age",
                "The densities as the models see them, after any weighting by area, and each model's mean. "
                "P0, in eggs/m²/day, is where a curve meets age 0.",
                "depm_cohorts",
                density_at_age,
                "fitted_density_per_m2",
            ),
            _of_a_survey(
                "depm-fecundity",
                "Batch fecundity against weight",
                "The survey's females with a batch count, and the fit that the estimate uses.",
                "depm_batches",
                fecundity,
                "batch_fecundity",
            ),
        ],
        tables=[
            Table(
                "Spawning biomass under the preferred model",
                "depm",
                "species survey year protocol p0_model biomass_t biomass_low_t biomass_high_t tows positive_tows "
                "adult_samples given from_all_years interval_omits warnings status",
                _LATEST_FIRST,
                "is_preferred",
                computed={"given": _GIVEN},
            ),
            Table(
                "Its parameters",
                "depm",
                "survey year p0_per_m2_day z_per_day spawning_area_km2 female_weight_g sex_ratio "
                "batch_fecundity spawning_fraction",
                _LATEST_FIRST,
                "is_preferred",
            ),
            Table(
                "Its strata",
                "depm_strata",
                "survey year stratum p0_per_m2_day p0_low_per_m2_day p0_high_per_m2_day spawning_area_km2 "
                "biomass_t positive_tows status",
                f"{_LATEST_FIRST}, stratum",
                "is_preferred AND stratum IS NOT NULL",
            ),
            Table(
                "The other models of egg production",
                "depm",
                "survey year p0_model p0_per_m2_day p0_low_per_m2_day p0_high_per_m2_day z_per_day biomass_t status",
                f"{_LATEST_FIRST}, p0_model",
                "NOT is_preferred",
            ),
        ],
    ),
    Subject(
        "depm-sensitivity",
        "Sensitivity of the biomass",
        charts=[
            _of_a_survey(
                "depm-sensitivity",
                "Sensitivity",
                "Spawning biomass with one parameter changed, and the other five as estimated.",
                "depm_sensitivity",
                _sensitivity,
                "biomass_t",
            )
        ],
        tables=[
            Table(
                "Biomass with one parameter changed",
                "depm_sensitivity",
                "species survey year parameter scenario value biomass_t relative_change status",
                f"{_LATEST_FIRST}, parameter, value, scenario",
                "scenario <> 'estimate'",
            )
        ],
    ),
]
