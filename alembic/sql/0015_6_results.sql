-- The views of each method's results in analysis. They show official calculations only.
-- Naming the current runs in an array lets an index skip the rows of earlier runs.


CREATE VIEW analysis.l50 WITH (security_invoker) AS
SELECT h.species, k.stock, k.series, k.survey, k.sex, y.year, y.first_year, h.n, h.n_mature, h.hauls, h.l50_cm,
       h.l50_low_cm, h.l50_high_cm, h.l50_haul_low_cm, h.l50_haul_high_cm, h.delta_cm, h.length_type, h.status,
       h.warnings, r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.l50_history h USING (run_id)
CROSS JOIN LATERAL (
    SELECT audit.key_part(h.stock, 'stock', r.parameters), audit.key_part(h.series, 'series', r.parameters),
           audit.key_part(h.survey, 'survey', r.parameters), audit.key_part(h.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
CROSS JOIN LATERAL audit.result_years(h.run_id, h.year, ARRAY[h.species, k.stock, k.series, k.survey, k.sex]) y
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('l50',
    'One row for each estimate of the length at 50% maturity.',
    '{species,stock,series,survey,sex,year}',
    '{audit.run_indicators,derived.l50_history,audit.run_states}');


CREATE VIEW analysis.length_weight WITH (security_invoker) AS
SELECT h.species, k.stock, k.series, k.survey, k.sex, y.year, y.first_year, h.n, h.weight_a, h.weight_b,
       h.weight_b_se, h.min_length_cm, h.max_length_cm, h.length_type, h.status, h.warnings, r.calculation, r.run_id,
       r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.length_weight_history h USING (run_id)
CROSS JOIN LATERAL (
    SELECT audit.key_part(h.stock, 'stock', r.parameters), audit.key_part(h.series, 'series', r.parameters),
           audit.key_part(h.survey, 'survey', r.parameters), audit.key_part(h.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
CROSS JOIN LATERAL audit.result_years(h.run_id, h.year, ARRAY[h.species, k.stock, k.series, k.survey, k.sex]) y
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('length_weight',
    'One row for each fit of weight at length.',
    '{species,stock,series,survey,sex,year}',
    '{audit.run_indicators,derived.length_weight_history,audit.run_states}');


CREATE VIEW analysis.aep WITH (security_invoker) AS
SELECT h.species, h.stock, h.series, h.year, h.eggs, h.eggs_low, h.eggs_high, h.eggs_cv, h.mature_females,
       h.spawner_biomass_t, h.survey_biomass_t, h.l50_cm, h.strata, h.status, h.warnings, r.calculation, r.run_id,
       r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.aep_history h USING (run_id)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('aep',
    'One row for each estimate of a stock''s annual egg production.',
    '{species,stock,series,year}',
    '{derived.aep_history,audit.run_indicators,audit.run_states}');


CREATE VIEW analysis.depm WITH (security_invoker) AS
SELECT h.species, h.survey, h.series, h.year, h.protocol, h.p0_model, h.biomass_t, h.biomass_low_t, h.biomass_high_t,
       h.biomass_cv, h.p0_per_m2_day, h.p0_low_per_m2_day, h.p0_high_per_m2_day, h.z_per_day, h.spawning_area_km2,
       h.female_weight_g, h.sex_ratio, h.batch_fecundity, h.spawning_fraction, h.tows, h.positive_tows,
       h.adult_samples, 
       -- Runs of the first release list Z as given under every model, though only fixed_z leaves it unfitted.
       CASE h.p0_model WHEN 'fixed_z' THEN h.given ELSE nullif(regexp_replace(h.given, '(, )?z_per_day', ''), '') END
           AS given, h.interval_omits, h.status, h.warnings, r.calculation, r.run_id, r.is_stale,
       r.is_simulated
FROM audit.official_runs r JOIN derived.depm_history h USING (run_id)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs)) AND h.is_preferred;

CALL audit.describe_view('depm',
    'One row for each egg survey: its spawning biomass under the preferred model of egg production.',
    '{species,survey}',
    '{derived.depm_history,audit.run_indicators,audit.run_states}');


CREATE VIEW analysis.catch_at_length WITH (security_invoker) AS
SELECT h.species, h.year, h.month, coalesce(h.area, 'unknown') AS area, h.length_cm, coalesce(max(h.stock), 'unknown')
       AS stock, max(h.class_width_cm) AS class_width_cm, h.length_cm + max(h.class_width_cm) / 2 AS mid_length_cm,
       max(h.length_type) AS length_type, sum(h.number) AS number, sum(h.tonnes) AS tonnes, max(c.raised_t /
       nullif(c.landed_t, 0)) AS raised_share, r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.catch_at_length_history h USING (run_id)
LEFT JOIN derived.raising_coverage_history c ON (c.run_id, c.species, c.year) = (h.run_id, h.species, h.year)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs))
GROUP BY h.species, h.year, h.month, 4, h.length_cm, r.calculation, r.run_id, r.is_stale, r.is_simulated;

CALL audit.describe_view('catch_at_length',
    'One row for the fish caught in each month, area and length class, directed catch and bycatch together.',
    '{species,year,month,area,length_cm}',
    '{derived.catch_at_length_history,audit.run_indicators,audit.run_states}', $${
    "area": "Fishing area, or unknown.",
    "stock": "The area's stock, or unknown.",
    "mid_length_cm": "The middle of the length class, in cm. Use it for means.",
    "raised_share": "The proportion of the species' landed tonnes of the year that could be raised. The rest has no rows here."}$$);


CREATE VIEW analysis.monthly_catch WITH (security_invoker) AS
SELECT h.species, h.year, h.month, coalesce(h.area, 'unknown') AS area, h.category, coalesce(max(h.stock), 'unknown')
       AS stock, sum(h.tonnes) AS tonnes, r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.catch_by_month_history h USING (run_id)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs))
GROUP BY h.species, h.year, h.month, 4, h.category, r.calculation, r.run_id, r.is_stale, r.is_simulated;

CALL audit.describe_view('monthly_catch',
    'One row for the landed catch of each month, area and category, from the method catch-by-set.',
    '{species,year,month,area,category}',
    '{derived.catch_by_month_history,audit.run_indicators,audit.run_states}', $${
    "area": "Fishing area, or unknown.",
    "stock": "The area's stock, or unknown."}$$);


CREATE VIEW analysis.centre_of_gravity WITH (security_invoker) AS
SELECT h.species, h.category, h.year, h.latitude, h.longitude, h.alongshore_km, h.offshore_km, h.n, h.placed_t,
       h.unplaced_t, h.status, r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.centre_of_gravity_history h USING (run_id)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('centre_of_gravity',
    'One row for the mean position of each year''s directed catch or bycatch.',
    '{species,category,year}',
    '{derived.centre_of_gravity_history,audit.run_indicators,audit.run_states}');


CREATE VIEW analysis.exploitation WITH (security_invoker) AS
SELECT h.species, h.stock, h.series, h.year, h.catch_t, h.biomass_t, h.fishing_mortality, h.growth_curves,
       h.total_mortality, h.exploitation_rate, h.lowest_rate, h.highest_rate, h.reference_rate,
       h.discards, h.status,
       r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN audit.run_exploitation h USING (run_id)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('exploitation',
    'One row for each year''s fishing mortality and exploitation rate, against the biomass of a survey series.',
    '{species,stock,series,year}',
    '{audit.run_exploitation,audit.run_indicators,audit.run_states}');


CREATE VIEW analysis.survey_at_age WITH (security_invoker) AS
SELECT h.species, k.stock, k.series, audit.key_part(h.stratum, 'stratum', r.parameters) AS stratum, k.sex, h.year,
       audit.key_part(h.quarter::text, 'quarter', r.parameters) AS quarter, coalesce(h.age || CASE WHEN
       h.is_plus_group THEN '+' ELSE '' END, 'unknown') AS age_class, h.age, h.number, h.number_low, h.number_high,
       h.mean_length_cm, h.length_type, h.mean_weight_g, h.biomass_t, h.maturity, h.filled_share, h.status,
       r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.numbers_at_age_history h USING (run_id)
CROSS JOIN LATERAL (
    SELECT audit.key_part(h.stock, 'stock', r.parameters), audit.key_part(h.series, 'series', r.parameters),
           'all', audit.key_part(h.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs)) AND h.source = 'survey';

CALL audit.describe_view('survey_at_age',
    'One row for the fish of each age in a survey''s estimate, from the method numbers-at-age.',
    '{species,stock,series,stratum,sex,year,quarter,age_class}',
    '{audit.run_indicators,derived.numbers_at_age_history,audit.run_states}', $${
    "age_class": "The age as text: 0, 1, 2 and so on, with + after a plus group; or unknown.",
    "age": "The age as a number; NULL where age_class is unknown.",
    "quarter": "The calendar quarter, 1 to 4; all if the result is not split by quarter; or unknown.",
    "stratum": "The stratum; all if the result is not split by stratum; or unknown."}$$);


CREATE VIEW analysis.catch_at_age WITH (security_invoker) AS
SELECT h.species, k.stock, audit.key_part(h.stratum, 'stratum', r.parameters) AS stratum, k.sex, h.year,
       audit.key_part(h.quarter::text, 'quarter', r.parameters) AS quarter, coalesce(h.age || CASE WHEN
       h.is_plus_group THEN '+' ELSE '' END, 'unknown') AS age_class, h.age, h.number, h.number_low, h.number_high,
       h.mean_length_cm, h.length_type, h.mean_weight_g, h.biomass_t, h.maturity, h.filled_share, h.discards,
       h.status, r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.numbers_at_age_history h USING (run_id)
CROSS JOIN LATERAL (
    SELECT audit.key_part(h.stock, 'stock', r.parameters), 'all',
           'all', audit.key_part(h.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs)) AND h.source = 'catch';

CALL audit.describe_view('catch_at_age',
    'One row for the fish of each age in the catch, from the method numbers-at-age.',
    '{species,stock,stratum,sex,year,quarter,age_class}',
    '{audit.run_indicators,derived.numbers_at_age_history,audit.run_states}', $${
    "age_class": "The age as text: 0, 1, 2 and so on, with + after a plus group; or unknown.",
    "age": "The age as a number; NULL where age_class is unknown.",
    "quarter": "The calendar quarter, 1 to 4; all if the result is not split by quarter; or unknown.",
    "stratum": "The stratum; all if the result is not split by stratum; or unknown."}$$);


CREATE VIEW analysis.age_length_key WITH (security_invoker) AS
SELECT h.species, k.stock, k.series, audit.key_part(h.stratum, 'stratum', r.parameters) AS stratum, k.sex, y.year,
       audit.key_part(h.quarter::text, 'quarter', r.parameters) AS quarter, h.length_cm, coalesce(h.age || CASE WHEN
       h.is_plus_group THEN '+' ELSE '' END, 'unknown') AS age_class, h.age, y.first_year, h.class_width_cm,
       h.length_type, h.aged, h.proportion, h.proportion_low, h.proportion_high, h.is_filled, h.status, r.calculation,
       r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.age_length_key_history h USING (run_id)
CROSS JOIN LATERAL (
    SELECT audit.key_part(h.stock, 'stock', r.parameters), audit.key_part(h.series, 'series', r.parameters),
           'all', audit.key_part(h.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
CROSS JOIN LATERAL audit.result_years(h.run_id, h.year, ARRAY[h.species, k.stock, k.series, k.survey, k.sex]) y
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('age_length_key',
    'One row for the proportion of a length class that is of each age.',
    '{species,stock,series,stratum,sex,year,quarter,length_cm,age_class}',
    '{audit.run_indicators,derived.age_length_key_history,audit.run_states}', $${
    "age_class": "The age as text: 0, 1, 2 and so on, with + after a plus group; or unknown.",
    "age": "The age as a number; NULL where age_class is unknown.",
    "quarter": "The calendar quarter, 1 to 4; all if the result is not split by quarter; or unknown.",
    "stratum": "The stratum; all if the result is not split by stratum; or unknown."}$$);


CREATE VIEW analysis.growth WITH (security_invoker) AS
SELECT h.species, k.stock, k.series, k.sex, coalesce(h.year, h.last_year) AS year, h.first_year, h.n, h.hauls,
       h.l_inf_cm, h.l_inf_low_cm, h.l_inf_high_cm, h.k_per_year, h.k_low_per_year, h.k_high_per_year, h.t0_years,
       h.t0_low_years, h.t0_high_years, h.length_type, h.status, r.calculation, r.run_id, r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.growth_history h USING (run_id)
CROSS JOIN LATERAL (
    SELECT audit.key_part(h.stock, 'stock', r.parameters), audit.key_part(h.series, 'series', r.parameters),
           'all', audit.key_part(h.sex, 'sex', r.parameters)) k (stock, series, survey, sex)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('growth',
    'One row for each von Bertalanffy growth curve.',
    '{species,stock,series,sex,year}',
    '{audit.run_indicators,derived.growth_history,audit.run_states}');


CREATE VIEW analysis.assessment WITH (security_invoker) AS
SELECT h.species, h.stock, h.year, h.biomass_t, h.biomass_low_t, h.biomass_high_t, h.spawner_biomass_t,
       h.spawner_biomass_low_t, h.spawner_biomass_high_t, h.recruits, h.recruits_low, h.recruits_high, h.catch_t,
       h.harvest_proportion, h.harvest_proportion_low, h.harvest_proportion_high, h.status, r.calculation, r.run_id,
       r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.assessment_history h USING (run_id)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs)) AND h.year IS NOT NULL AND h.stock IS NOT NULL;

CALL audit.describe_view('assessment',
    'One row for each assessed stock and year.',
    '{species,stock,year}',
    '{derived.assessment_history,audit.run_indicators,audit.run_states}', $${
    "stock": "The stock; all if the stocks were pooled.",
    "year": "Model year, named for the calendar year in which it starts."}$$);


CREATE VIEW analysis.assessment_at_age WITH (security_invoker) AS
SELECT h.species, h.stock, h.year, h.age, h.number, h.number_low, h.number_high, a.status, r.calculation, r.run_id,
       r.is_stale, r.is_simulated
FROM audit.official_runs r JOIN derived.assessment_numbers_history h USING (run_id)
LEFT JOIN derived.assessment_history a
  ON (a.run_id, a.species, a.stock, a.year) = (h.run_id, h.species, h.stock, h.year)
WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.current_runs));

CALL audit.describe_view('assessment_at_age',
    'One row for the assessed fish of each age at the start of a year.',
    '{species,stock,year,age}',
    '{derived.assessment_numbers_history,audit.run_indicators,audit.run_states}', $${
    "status": "The status of the stock's assessment in that year."}$$);
