-- The views of observations in analysis. Those of catches by haul are in the next migration.

CREATE VIEW analysis.samples AS
SELECT u.survey, u.sample, u.series, u.year, extract(month FROM u.date)::integer AS month, u.date, u.latitude,
       u.longitude, u.stratum, u.stock, u.commercial, s.gear, s.fleet, s.effort, s.effort_unit, s.extra
FROM audit.used_samples u JOIN obs.samples s USING (survey, sample);

CALL audit.describe_view('samples', 'One row for each haul, set or port sample, whether or not it held fish.',
    '{survey,sample}', '{audit.used_samples,obs.samples}', '{"month": "Month of capture, from 1 to 12."}');


CREATE VIEW analysis.fish AS
SELECT f.survey, f.sample, f.fish, f.species, s.series, s.year, extract(month FROM s.date)::integer AS month, s.date,
       s.stratum, s.stock, s.latitude, s.longitude, s.commercial, f.count, f.length_cm, f.class_width_cm,
       f.length_cm + coalesce(f.class_width_cm, 0) / 2 AS mid_length_cm, f.length_type, f.weight_g, f.gonad_g,
       coalesce(nullif(f.sex, 'U'), 'unknown') AS sex, f.age, m.mature, f.maturity_scale, f.maturity_stage, f.random,
       f.parasite_count, f.extra, f.load_id, f.line
FROM obs.fish f
JOIN audit.used_samples s USING (survey, sample)
LEFT JOIN ref.maturity_scales m ON (m.scale, m.stage) = (f.maturity_scale, f.maturity_stage)
WHERE f.excluded IS NULL;

CALL audit.describe_view('fish',
    'One row for each fish, or for several that are alike: add up count, and weight a mean by it.',
    '{survey,sample,fish}', '{audit.used_samples,obs.fish,analysis.samples}', $${
    "mid_length_cm": "The middle of the fish's length class, or its length if it has no class, in cm. Use it for means.",
    "sex": "F, M or unknown.",
    "mature": "Whether its stage counts as mature; NULL if it was not staged, or the stage does not say."}$$);


-- The eggs of a species were looked for in every tow of a survey that has any row of them, as a DEPM assumes.
CREATE VIEW analysis.egg_tows AS
SELECT t.survey, t.tow, sought.species, v.series, v.year, t.time, t.latitude, t.longitude,
       coalesce(t.stratum, 'unknown') AS stratum, coalesce(r.stock, 'unknown') AS stock, e.eggs,
       CASE WHEN e.eggs = 0 THEN 0 ELSE e.eggs * coalesce(t.depth_m / t.volume_m3, t.haul_factor) END AS eggs_per_m2,
       t.depth_m, t.volume_m3, t.temperature_c, t.chlorophyll_ug_l, t.area_km2
FROM obs.surveys v
CROSS JOIN LATERAL (SELECT DISTINCT species FROM obs.eggs WHERE survey = v.survey) sought
JOIN obs.tows t ON t.survey = v.survey
LEFT JOIN ref.strata r ON r.stratum = t.stratum
CROSS JOIN LATERAL (
    SELECT CASE WHEN bool_or(count IS NULL OR excluded IS NOT NULL) THEN NULL
                ELSE coalesce(sum(count * raising_factor), 0) END AS eggs
    FROM obs.eggs WHERE (survey, tow, species) = (t.survey, t.tow, sought.species)) e
WHERE v.excluded IS NULL AND t.excluded IS NULL;

CALL audit.describe_view('egg_tows',
    'One row for each plankton tow and each species whose eggs its survey recorded, with zeros included.',
    '{survey,tow,species}', '{obs.tows,obs.eggs,obs.surveys}', $${
    "stratum": "The tow's stratum, or unknown.",
    "stock": "The stock of the tow's stratum, or unknown.",
    "eggs": "Eggs of all stages in the tow, raised from any subsample; NULL if a count is unknown or excluded.",
    "eggs_per_m2": "Eggs under a square metre of sea; NULL if the eggs or the water filtered are unknown."}$$);


CREATE VIEW analysis.survey_biomass AS
SELECT b.survey, b.stratum, b.species, v.series, v.year, r.stock, b.biomass_t, b.number, b.cv
FROM obs.survey_biomass b JOIN obs.surveys v USING (survey) JOIN ref.strata r USING (stratum)
WHERE b.excluded IS NULL AND v.excluded IS NULL;

CALL audit.describe_view('survey_biomass',
    'One row for each survey''s estimate of a species in a stratum. A stratum that was not surveyed has none.',
    '{survey,stratum,species}', '{obs.survey_biomass,obs.surveys,ref.strata}');


CREATE VIEW analysis.survey_lengths AS
SELECT l.survey, l.stratum, l.species, l.length_cm, v.series, v.year, r.stock, l.class_width_cm,
       l.length_cm + l.class_width_cm / 2 AS mid_length_cm, l.length_type, l.number
FROM obs.survey_lengths l JOIN obs.surveys v USING (survey) JOIN ref.strata r USING (stratum)
WHERE l.excluded IS NULL AND v.excluded IS NULL;

CALL audit.describe_view('survey_lengths',
    'One row for each survey''s estimate of the fish of a species and length class in a stratum.',
    '{survey,stratum,species,length_cm}', '{obs.survey_lengths,obs.surveys,ref.strata}',
    '{"mid_length_cm": "The middle of the length class, in cm. Use it for means."}');


CREATE VIEW analysis.landings AS
SELECT landing, species, coalesce(category, 'unknown') AS category, extract(year FROM date)::integer AS year,
       extract(month FROM date)::integer AS month, date, tonnes, vessel, port, gear, fleet
FROM obs.landings WHERE excluded IS NULL;

CALL audit.describe_view('landings',
    'One row for each species in a landing, as it was declared. It needs the grant of vessel-level data.',
    '{landing,species,category}', '{obs.landings}', $${
    "category": "How the catch was declared: directed, bycatch or unknown.",
    "year": "Year of the landing.",
    "month": "Month of the landing, from 1 to 12."}$$);
