"""Each survey's biomass of each stock, from the inputs as they are loaded now."""

import pandas as pd

from .reading import Run

# A stratum is usual in a series if most of that series' surveys of the stock give it.
_TOTALS = """
    WITH parts AS (
        SELECT species, series, stock, year, survey, stratum, biomass_t, l.is_simulated IS TRUE AS is_simulated
        FROM obs.survey_biomass b JOIN obs.surveys s USING (survey) JOIN ref.strata USING (stratum)
        LEFT JOIN audit.loads l ON l.load_id = b.load_id WHERE b.excluded IS NULL AND s.excluded IS NULL
    ), surveys AS (
        SELECT species, series, stock, year, survey, sum(biomass_t) AS biomass_t, array_agg(stratum) AS strata,
               array_agg(stratum) FILTER (WHERE biomass_t IS NULL) AS unknown, bool_or(is_simulated) AS is_simulated,
               count(*) OVER (PARTITION BY species, series, stock) AS in_series
        FROM parts GROUP BY 1, 2, 3, 4, 5 HAVING count(biomass_t) > 0
    ), strata AS (
        SELECT species, series, stock, stratum, count(biomass_t) AS surveyed FROM parts GROUP BY 1, 2, 3, 4
    )
    SELECT species, series, stock, year, survey, is_simulated,
           CASE WHEN lacking IS NULL THEN biomass_t END AS biomass_t,
           coalesce('the survey has no biomass for stratum ' || lacking, 'ok') AS status
    FROM surveys s, LATERAL (
        SELECT string_agg(stratum, ', ' ORDER BY stratum) AS lacking FROM strata t
        WHERE (t.species, t.series) = (s.species, s.series) AND t.stock IS NOT DISTINCT FROM s.stock
          AND (stratum = ANY (unknown) OR 2 * surveyed > in_series AND stratum <> ALL (s.strata))
    ) gaps"""


def survey_totals(run: Run) -> pd.DataFrame:
    """Return the sums over strata. A survey that lacks one of its series' usual strata has no sum, and says so."""
    return run.selection.narrow(run.frame(_TOTALS))
