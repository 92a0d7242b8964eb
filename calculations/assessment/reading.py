"""The assessment's inputs, read from the database as the frames that `inputs.COLUMNS` lists."""

import pandas as pd

from ...database.errors import PilchardError
from ...models import AnnualCatch, Fish, RaisedLength, SurveyBiomass, SurveyLength
from ...models.results.catches import CatchAtLength
from ...models.results.reproduction import L50
from ...models.results.transport import EggTransport
from ..engine.method import Frames
from ..engine.source import Source


def surveys(source: Source, species: str) -> Frames:
    source.use(SurveyBiomass, species)
    source.use(SurveyLength, species)
    joins = "JOIN surveys USING (survey) JOIN strata USING (stratum)"
    return {
        "estimates": source.frame(
            f"SELECT series, year, stratum, stock, biomass_t, number, cv FROM survey_biomass {joins}"
        ),
        "survey_lengths": source.frame(
            f"""SELECT series, year, stock, length_cm, class_width_cm, length_type, number
                FROM survey_lengths {joins}"""
        ),
    }


def catches(source: Source, species: str, calculation: str | None) -> Frames:
    source.use(AnnualCatch, species)
    if calculation:
        _require_species(source.use_results(calculation, CatchAtLength).parameters, species, calculation)
        table, quarter = "catch_at_length", "NULL::int"
    else:
        source.use(RaisedLength, species)
        table, quarter = "raised_lengths", "quarter"
    return {
        "catch": source.frame("SELECT year, quarter, stock, category, tonnes FROM annual_catch"),
        "catch_lengths": source.frame(
            f"""SELECT year, {quarter} AS quarter, month, area, stock, category, length_cm, class_width_cm,
                       length_type, number
                FROM {table} WHERE species = %(species)s""",
            species=species,
        ),
    }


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


def _require_species(parameters: dict[str, object], species: str, calculation: str) -> None:
    if (other := parameters.get("species") or species) != species:
        raise PilchardError(f"The calculation {calculation!r} is of {other}, not of {species}.")


def _choose(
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
    _require_species(source.use_results(calculation, L50).parameters, species, calculation)
    rows = source.frame(
        """SELECT series, year, stock, l50_cm, delta_cm, length_type FROM l50
           WHERE status = 'ok' AND (sex <> 'M' OR NOT EXISTS (SELECT FROM l50 WHERE sex = 'F'))"""
    )
    return _choose(rows, "series", series, "l50_series", calculation)


def transport(
    source: Source, species: str, calculation: str, model: str | None, renormalised: bool
) -> pd.DataFrame:
    _require_species(source.use_results(calculation, EggTransport).parameters, species, calculation)
    rows = source.frame(
        """SELECT model, year, stock AS from_stock, nursery, proportion FROM egg_transport
           WHERE renormalised = %(wanted)s AND proportion IS NOT NULL""",
        wanted=renormalised,
    )
    if rows.empty:
        raise PilchardError(f"The calculation {calculation!r} has no yearly proportions.")
    return _choose(rows, "model", model, "transport_model", calculation)
