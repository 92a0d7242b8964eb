-- Every method's yearly figures in one shape, and the published ones beside today's.
-- Views of results read with the caller's rights, so that min_vessels holds in them too.

CREATE VIEW audit.official_runs AS
SELECT calculation, run_id, is_stale, is_simulated, parameters FROM audit.run_states WHERE is_official OFFSET 0;

COMMENT ON VIEW audit.official_runs IS 'The current run of each official calculation.';
CALL audit.copy_comments('audit.official_runs', '{audit.run_states}');

-- The years that a result stands for. One that is pooled over years finds them in what its run covers.
CREATE FUNCTION audit.result_years(run integer, own_year integer, key text[])
RETURNS TABLE (first_year integer, year integer) LANGUAGE sql STABLE ROWS 1
BEGIN ATOMIC
    SELECT coalesce(own_year, min(c.first_year)), coalesce(own_year, max(c.year)) FROM audit.run_coverage c
    WHERE own_year IS NULL AND c.run_id = run AND ARRAY[c.species, c.stock, c.series, c.survey, c.sex] = key;
END;

-- With several growth curves there are several estimates of Z and E for one catch and one biomass.
CREATE VIEW audit.run_exploitation WITH (security_invoker) AS
SELECT run_id, species, coalesce(stock, 'all') AS stock, year,
       coalesce(max(series), max(audit.given_series(parameters))) AS series, max(discards) AS discards,
       max(catch_t) AS catch_t, max(biomass_t) AS biomass_t, max(fishing_mortality) AS fishing_mortality,
       count(total_mortality)::integer AS growth_curves, avg(total_mortality) AS total_mortality,
       avg(exploitation_rate) AS exploitation_rate, min(exploitation_rate) AS lowest_rate,
       max(exploitation_rate) AS highest_rate, max(reference_rate) AS reference_rate,
       coalesce(string_agg(DISTINCT h.status, '; ') FILTER (WHERE h.status <> 'ok'), 'ok') AS status
FROM derived.exploitation_history h JOIN audit.runs USING (run_id) GROUP BY run_id, species, 3, year;

COMMENT ON VIEW audit.run_exploitation IS 'Every run''s exploitation, with one row a year for all its growth curves.';
CALL audit.copy_comments('audit.run_exploitation', '{derived.exploitation_history}');
COMMENT ON COLUMN audit.run_exploitation.stock IS 'The stock that the calculation was limited to, or all.';
COMMENT ON COLUMN audit.run_exploitation.growth_curves IS 'The growth curves that gave an estimate of Z.';
COMMENT ON COLUMN audit.run_exploitation.total_mortality IS 'Z, per year: the mean over the growth curves.';
COMMENT ON COLUMN audit.run_exploitation.exploitation_rate IS 'E, which is F / Z: the mean over the growth curves.';
COMMENT ON COLUMN audit.run_exploitation.lowest_rate IS 'The lowest E that any growth curve gives.';
COMMENT ON COLUMN audit.run_exploitation.highest_rate IS 'The highest E that any growth curve gives.';

CREATE VIEW audit.run_indicators WITH (security_invoker) AS
SELECT i.run_id, i.species, k.stock, k.series, k.survey, k.sex, y.year, i.indicator, y.first_year,
       i.year IS NULL AS is_pooled, i.value, i.low, i.high, i.unit, i.status, i.warnings
FROM (
    SELECT run_id, species, stock, series, survey, sex, year, 'l50' AS indicator, l50_cm AS value, l50_low_cm AS low,
           l50_high_cm AS high, 'cm' AS unit, status, warnings
    FROM derived.l50_history
    UNION ALL
    SELECT run_id, species, stock, series, NULL, NULL, year, v.*, status, warnings
    FROM derived.aep_history, LATERAL (VALUES
        ('aep', eggs, eggs_low, eggs_high, 'eggs'),
        ('aep_spawner_biomass', spawner_biomass_t, NULL, NULL, 't')) v
    UNION ALL
    SELECT run_id, species, NULL, series, survey, NULL, year, v.*, status, warnings
    FROM derived.depm_history, LATERAL (VALUES
        ('depm_biomass', biomass_t, biomass_low_t, biomass_high_t, 't'),
        ('depm_p0', p0_per_m2_day, p0_low_per_m2_day, p0_high_per_m2_day, 'eggs per m² per day'),
        ('depm_spawning_area', spawning_area_km2, NULL, NULL, 'km²'),
        ('depm_female_weight', female_weight_g, female_weight_low_g, female_weight_high_g, 'g'),
        ('depm_sex_ratio', sex_ratio, sex_ratio_low, sex_ratio_high, 'proportion'),
        ('depm_batch_fecundity', batch_fecundity, batch_fecundity_low, batch_fecundity_high, 'eggs'),
        ('depm_spawning_fraction', spawning_fraction, spawning_fraction_low, spawning_fraction_high, 'proportion')) v
    WHERE is_preferred
    UNION ALL
    SELECT run_id, species, stock, NULL, NULL, NULL, year, 'mean_length', mean_cm, NULL, NULL, 'cm', status, NULL
    FROM derived.mean_length_history WHERE month IS NULL AND area IS NULL
    UNION ALL
    SELECT run_id, species, stock, series, NULL, NULL, year, v.indicator, v.value, NULL, NULL, v.unit, status,
           CASE WHEN growth_curves > 1 AND v.indicator <> 'fishing_mortality'
                THEN format('it is the mean over %s growth curves', growth_curves) END
    FROM audit.run_exploitation, LATERAL (VALUES
        ('fishing_mortality', fishing_mortality, 'per year'),
        ('total_mortality', total_mortality, 'per year'),
        ('exploitation_rate', exploitation_rate, 'proportion')) v (indicator, value, unit)
    UNION ALL
    SELECT run_id, species, NULL, NULL, NULL, NULL, year, v.*, status, NULL
    FROM derived.centre_of_gravity_history, LATERAL (VALUES
        ('directed_catch_latitude', latitude, NULL::float8, NULL::float8, 'degrees north'),
        ('directed_catch_longitude', longitude, NULL, NULL, 'degrees east')) v
    WHERE category = 'directed'
    UNION ALL
    SELECT run_id, species, NULL, NULL, NULL, NULL, year, 'quota_used_' || allowance, used_share, NULL, NULL,
           'proportion', status, NULL
    FROM derived.quota_use_history
    UNION ALL
    SELECT run_id, species, stock, series, NULL, NULL, year, 'parasite_prevalence', prevalence, prevalence_low,
           prevalence_high, 'proportion', status, warnings
    FROM derived.parasite_prevalence_by_year_history
    UNION ALL
    SELECT run_id, species, stock, series, survey, sex, year, 'relative_weight', relative_weight, NULL, NULL,
           'proportion', 'ok', warnings
    FROM derived.relative_weight_history
    UNION ALL
    SELECT run_id, species, stock, series, NULL, sex, year, v.*, status, NULL
    FROM derived.growth_history, LATERAL (VALUES
        ('growth_l_inf', l_inf_cm, l_inf_low_cm, l_inf_high_cm, 'cm'),
        ('growth_k', k_per_year, k_low_per_year, k_high_per_year, 'per year')) v
    UNION ALL
    SELECT run_id, species, stock, NULL, NULL, NULL, year, v.*, status, NULL
    FROM derived.assessment_history, LATERAL (VALUES
        ('assessment_biomass', biomass_t, biomass_low_t, biomass_high_t, 't'),
        ('assessment_spawner_biomass', spawner_biomass_t, spawner_biomass_low_t, spawner_biomass_high_t, 't'),
        ('assessment_recruits', recruits, recruits_low, recruits_high, 'fish'),
        ('assessment_harvest', harvest_proportion, harvest_proportion_low, harvest_proportion_high, 'proportion')) v
    WHERE year IS NOT NULL
) i
JOIN audit.runs r USING (run_id)
CROSS JOIN LATERAL (
    SELECT CASE WHEN i.indicator = 'relative_weight' AND r.parameters -> 'relative_by' ? 'stock'
                THEN coalesce(i.stock, 'unknown') ELSE audit.key_part(i.stock, 'stock', r.parameters) END,
           audit.key_part(i.series, 'series', r.parameters), audit.key_part(i.survey, 'survey', r.parameters),
           audit.key_part(i.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
CROSS JOIN LATERAL audit.result_years(i.run_id, i.year, ARRAY[i.species, k.stock, k.series, k.survey, k.sex]) y;

COMMENT ON VIEW audit.run_indicators IS 'The figures of analysis.indicators for every run, trials and earlier runs too.';
CALL audit.copy_comments('audit.run_indicators', '{audit.runs,derived.l50_history}');
COMMENT ON COLUMN audit.run_indicators.stock IS 'The stock; all if the result is not split by stock; or unknown.';
COMMENT ON COLUMN audit.run_indicators.series IS 'The survey series; all if the result is not split by series.';
COMMENT ON COLUMN audit.run_indicators.survey IS 'The survey; all if the result is not split by survey.';
COMMENT ON COLUMN audit.run_indicators.sex IS 'F or M; all if the result is not split by sex; or unknown.';
COMMENT ON COLUMN audit.run_indicators.year IS 'The year. A result that is pooled over years stands at the last of them.';
COMMENT ON COLUMN audit.run_indicators.first_year IS 'The first of the pooled years, and otherwise the same as year.';
COMMENT ON COLUMN audit.run_indicators.is_pooled IS 'Whether the result is pooled over years.';
COMMENT ON COLUMN audit.run_indicators.indicator IS 'What the figure is, such as l50, aep, depm_biomass or mean_length.';
COMMENT ON COLUMN audit.run_indicators.value IS 'The estimate; NULL if there is none, and then status says why.';
COMMENT ON COLUMN audit.run_indicators.low IS 'Lower end of its 95% interval, if it has one.';
COMMENT ON COLUMN audit.run_indicators.high IS 'Upper end of that interval.';
COMMENT ON COLUMN audit.run_indicators.unit IS 'The unit of the value and its interval.';
COMMENT ON COLUMN audit.run_indicators.status IS 'ok, or what is missing or doubtful.';


CREATE VIEW analysis.indicators WITH (security_invoker) AS
SELECT species, stock, series, survey, sex, year, indicator, first_year, value, low, high, unit, status, warnings,
       calculation, run_id, is_stale, is_simulated
FROM audit.official_runs JOIN audit.run_indicators i USING (run_id)
WHERE i.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('indicators', 'One row for each yearly figure of an official calculation, of any method.',
    '{species,stock,series,survey,sex,year,indicator}', '{audit.run_indicators,audit.run_states}');


-- Today's figure is the official one with the same key, or failing that the published calculation's own.
-- A figure that is pooled over years is matched with today's pooled one, whose last year may be later.
CREATE VIEW analysis.published_changes WITH (security_invoker) AS
WITH runs AS MATERIALIZED (
    SELECT calculation, run_id, citation, is_current, is_official, is_stale, is_simulated FROM audit.run_states
    WHERE citation IS NOT NULL OR is_current
), figures AS MATERIALIZED (
    SELECT * FROM runs JOIN audit.run_indicators i USING (run_id) WHERE i.run_id = ANY (ARRAY(SELECT run_id FROM runs))
)
SELECT DISTINCT ON (p.run_id, p.species, p.stock, p.series, p.survey, p.sex, p.year, p.indicator)
       p.run_id, p.species, p.stock, p.series, p.survey, p.sex, p.year, p.indicator, p.first_year, p.citation, p.unit,
       p.value AS published_value, c.value AS current_value, c.value - p.value AS change,
       (c.value - p.value) / nullif(abs(p.value), 0) AS relative_change,
       CASE WHEN c.run_id IS NULL THEN 'withdrawn'
            WHEN c.is_stale THEN 'awaiting refresh'
            WHEN c.run_id = p.run_id THEN 'unchanged'
            WHEN c.value IS NOT DISTINCT FROM p.value OR abs(c.value - p.value) <= 1e-6 * abs(p.value) THEN 'confirmed'
            ELSE 'changed' END AS state,
       p.low AS published_low, p.high AS published_high, c.low AS current_low, c.high AS current_high,
       c.status AS current_status, p.calculation, c.calculation AS current_calculation, c.run_id AS current_run_id,
       coalesce(c.is_stale, true) AS is_stale, p.is_simulated
FROM figures p
LEFT JOIN figures c
  ON (c.species, c.stock, c.series, c.survey, c.sex, c.indicator, c.is_pooled)
   = (p.species, p.stock, p.series, p.survey, p.sex, p.indicator, p.is_pooled)
 AND c.year >= p.first_year AND c.first_year <= p.year
 AND c.is_current AND (c.is_official OR c.calculation = p.calculation)
WHERE p.citation IS NOT NULL
ORDER BY p.run_id, p.species, p.stock, p.series, p.survey, p.sex, p.year, p.indicator, c.is_official DESC, c.year DESC;

CALL audit.describe_view('published_changes', 'One row for each figure of a published run, beside today''s.',
    '{run_id,species,stock,series,survey,sex,year,indicator}', '{audit.run_indicators,audit.run_states}', $${
    "run_id": "The published run.",
    "calculation": "The calculation that was published.",
    "published_value": "The figure as it was published.",
    "current_value": "Today's official figure, or else the published calculation's own; NULL if there is none.",
    "change": "Today's figure less the published one.",
    "relative_change": "That change as a proportion of the published figure.",
    "state": "unchanged: nothing has changed since. confirmed: a later run gives the same value, within one in a million. changed: it gives another. awaiting refresh: the inputs have changed. withdrawn: there is no such figure today.",
    "published_low": "Lower end of the published 95% interval.",
    "published_high": "Upper end of the published interval.",
    "current_low": "Lower end of today's 95% interval.",
    "current_high": "Upper end of today's interval.",
    "current_status": "The status of today's figure.",
    "current_calculation": "The calculation that gives today's figure.",
    "current_run_id": "The run that gives today's figure.",
    "is_stale": "Whether today's figure is out of date or gone, so that the comparison cannot be trusted."}$$);
