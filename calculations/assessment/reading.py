"""The assessment's inputs, read from the database as the frames that `inputs.COLUMNS` lists."""

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from ...models import AnnualCatch, DepmEstimate, Fish, Landing, RaisedLength, SurveyBiomass, SurveyLength
from ...models.results.catches import CatchAtLength
from ...models.results.depm import Depm
from ...models.results.reproduction import L50
from ...models.results.transport import EggTransport
from ..engine.method import Frames
from ..engine.source import Source
from .catch_rows import finest
from .data import Z95

IN_STRATA = "JOIN surveys USING (survey) JOIN strata USING (stratum)"


def estimates(source: Source, species: str) -> pd.DataFrame:
    source.use(SurveyBiomass, species)
    return source.frame(
        f"SELECT series, year, stratum, stock, biomass_t, number, cv FROM survey_biomass {IN_STRATA}"
    )


def surveys(source: Source, species: str) -> Frames:
    """Return the surveys' estimates and their lengths."""
    source.use(SurveyLength, species)
    lengths = f"""SELECT series, year, stock, length_cm, class_width_cm, length_type, number
                  FROM survey_lengths {IN_STRATA}"""
    return {"estimates": estimates(source, species), "survey_lengths": source.frame(lengths)}


def spawners(source: Source, species: str, calculations: list[str], series: list[str]) -> pd.DataFrame:
    """Return the DEPM estimates, published and calculated. A published interval is taken as lognormal."""
    source.use(DepmEstimate, species)
    rows = source.frame("SELECT series, year, biomass_t, biomass_low_t, biomass_high_t FROM depm_estimates")
    ratio = (rows["biomass_high_t"] / rows["biomass_low_t"].where(rows["biomass_low_t"] > 0)).astype(float)
    parts = [rows.assign(cv=np.sqrt(np.expm1((np.log(ratio) / (2 * Z95)) ** 2)), is_calculated=False)]
    for name in calculations:
        require_species(source.use_results(name, Depm).parameters, species, name)
        rows = source.frame(
            """SELECT series, year, survey, biomass_t, coalesce(biomass_cv, biomass_delta_cv) AS cv, status
               FROM depm WHERE is_preferred"""
        )
        if not rows["series"].isin(series).any():
            raise PilchardError(
                f"The calculation {name!r} has the series {', '.join(rows['series'].unique()) or 'none'}. "
                'Add one of them to other_surveys, with measure = "spawners".'
            )
        rows = rows[rows["series"].isin(series)]
        for row in rows[rows["status"] != "ok"].to_dict("records"):
            source.warn(f"Left out the DEPM estimate of {row['survey']}, whose status is: {row['status']}")
        parts.append(rows[rows["status"] == "ok"].assign(is_calculated=True))
    columns = ["series", "year", "biomass_t", "cv", "is_calculated"]
    return stacked([part[columns] for part in parts])


def stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Return the parts one after another. An empty part changes no column's type."""
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)


def tonnes(source: Source, species: str, catch_from: str) -> pd.DataFrame:
    """Return the official totals, or each month's landings. A landing with no category counts as directed."""
    if catch_from == "landings":
        source.use(Landing, species)
        return source.frame(
            """SELECT extract(year FROM date)::int AS year, extract(month FROM date)::int AS month,
                      coalesce(category, 'directed') AS category, 'landed' AS fate,
                      sum(tonnes::numeric)::float AS tonnes
               FROM landings GROUP BY 1, 2, 3"""
        )
    source.use(AnnualCatch, species)
    return source.frame(
        "SELECT year, quarter, stock, category, country, fleet, area, fate, tonnes FROM annual_catch"
    )


def catches(
    source: Source, species: str, calculation: str | None, catch_from: str = "annual-catch"
) -> Frames:
    """Return the catch and its lengths."""
    columns = "year, month, area, stock, category, length_cm, class_width_cm, length_type, number"
    if calculation:
        require_species(source.use_results(calculation, CatchAtLength).parameters, species, calculation)
        lengths = source.frame(f"SELECT {columns} FROM catch_at_length WHERE species = %(s)s", s=species)
    else:
        source.use(RaisedLength, species)
        loaded = source.frame(f"SELECT {columns}, quarter, country, fleet, fate FROM raised_lengths")
        lengths = finest(loaded, "number", source.warn)
    return {"catch": tonnes(source, species, catch_from), "catch_lengths": lengths}


def parasites(source: Source, species: str) -> pd.DataFrame:
    source.use(Fish, species)
    return source.frame(
        """SELECT series, year, stock, length_cm, length_type, sum(count)::float AS examined,
                  sum(count * (parasite_count > 0)::int)::float AS infected
           FROM fish JOIN samples USING (survey, sample) JOIN surveys USING (survey)
                LEFT JOIN strata USING (stratum)
           WHERE parasite_count IS NOT NULL AND length_cm IS NOT NULL GROUP BY 1, 2, 3, 4, 5"""
    )


def weights(source: Source, species: str) -> pd.DataFrame:
    source.use(Fish, species)
    return source.frame(
        """SELECT length_cm, length_type, weight_g, sum(count)::float AS count FROM fish
           WHERE length_cm IS NOT NULL AND weight_g IS NOT NULL GROUP BY 1, 2, 3"""
    )


def require_species(parameters: dict[str, object], species: str, calculation: str) -> None:
    if (other := parameters.get("species") or species) != species:
        raise PilchardError(f"The calculation {calculation!r} is of {other}, not of {species}.")


def choose(
    rows: pd.DataFrame, column: str, wanted: str | None, parameter: str, calculation: str
) -> pd.DataFrame:
    """The rows with the wanted value in a column, which need not be named if there is only one."""
    held = sorted(rows[column].dropna().unique())
    if wanted in held:
        return rows[rows[column] == wanted]
    if wanted is None and len(held) <= 1:
        return rows
    raise PilchardError(
        f"Set {parameter} to one of those in {calculation!r}: {', '.join(held) or 'it has none'}."
    )


def ogives(source: Source, species: str, calculation: str, series: str | None) -> pd.DataFrame:
    """The ogives that could be fitted. Of a calculation that has both sexes, the females'."""
    require_species(source.use_results(calculation, L50).parameters, species, calculation)
    rows = source.frame(
        """SELECT series, year, stock, l50_cm, delta_cm, length_type FROM l50
           WHERE status = 'ok' AND (sex <> 'M' OR NOT EXISTS (SELECT FROM l50 WHERE sex = 'F'))"""
    )
    return choose(rows, "series", series, "l50_series", calculation)


def transport(
    source: Source, species: str, calculation: str, model: str | None, renormalised: bool
) -> pd.DataFrame:
    require_species(source.use_results(calculation, EggTransport).parameters, species, calculation)
    rows = source.frame(
        """SELECT model, year, stock AS from_stock, nursery, proportion FROM egg_transport
           WHERE renormalised = %(wanted)s AND proportion IS NOT NULL""",
        wanted=renormalised,
    )
    if rows.empty:
        raise PilchardError(f"The calculation {calculation!r} has no yearly proportions.")
    return choose(rows, "model", model, "transport_model", calculation)
