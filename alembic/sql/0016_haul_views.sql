-- The catches and lengths of hauls.

CREATE VIEW analysis.haul_catches AS
SELECT s.survey, s.sample, caught.species, s.series, s.year, s.date, s.latitude, s.longitude, s.stratum, s.stock,
       h.country, h.gear, h.duration_minutes, amount.weight_kg, amount.number,
       amount.weight_kg * 60 / h.duration_minutes AS kg_per_hour,
       amount.number * 60 / h.duration_minutes AS number_per_hour
FROM audit.used_samples s
JOIN (SELECT DISTINCT survey, species FROM obs.catches WHERE excluded IS NULL) caught ON caught.survey = s.survey
LEFT JOIN obs.trawl_hauls h ON (h.survey, h.sample) = (s.survey, s.sample)
LEFT JOIN obs.catches c ON (c.survey, c.sample, c.species) = (s.survey, s.sample, caught.species)
-- A species that has lengths or fish in the haul was caught, so with no row of catches its amount is unknown.
CROSS JOIN LATERAL (
    SELECT CASE WHEN c.species IS NOT NULL THEN NULL
                WHEN EXISTS (SELECT FROM obs.lengths l
                             WHERE (l.survey, l.sample, l.species) = (s.survey, s.sample, caught.species)
                               AND l.excluded IS NULL AND l.count IS DISTINCT FROM 0) THEN NULL
                WHEN EXISTS (SELECT FROM obs.fish f
                             WHERE (f.survey, f.sample, f.species) = (s.survey, s.sample, caught.species)
                               AND f.excluded IS NULL) THEN NULL
                ELSE 0 END AS zero
    OFFSET 0) absent
CROSS JOIN LATERAL (SELECT coalesce(c.weight_kg, absent.zero) AS weight_kg, coalesce(c.number, absent.zero) AS number) amount
WHERE c.excluded IS NULL AND h.excluded IS NULL AND CASE
    WHEN c.species IS NOT NULL THEN true
    -- Where a survey describes its hauls, a sample with no such description and no catches is not a haul.
    WHEN h.sample IS NULL THEN
        NOT EXISTS (SELECT FROM obs.trawl_hauls o WHERE o.survey = s.survey)
        OR EXISTS (SELECT FROM obs.catches o WHERE (o.survey, o.sample) = (s.survey, s.sample))
    WHEN coalesce(h.species_recorded, 'all') = 'all' AND coalesce(h.bycatch_recorded, true) THEN true
    -- The haul recorded only some species. This was one of them if a haul that was worked alike has any of it.
    ELSE EXISTS (
        SELECT FROM obs.trawl_hauls alike JOIN obs.catches o USING (survey, sample)
        WHERE alike.survey = h.survey AND o.species = caught.species AND (o.number > 0 OR o.weight_kg > 0)
          AND o.excluded IS NULL
          AND (alike.country, alike.species_recorded, alike.bycatch_recorded)
              IS NOT DISTINCT FROM (h.country, h.species_recorded, h.bycatch_recorded))
END;

CALL audit.describe_view('haul_catches',
    'The catch of each species in each valid haul. A species that the survey caught elsewhere is a zero, '
    'unless the haul did not record it. NULL means that it was caught, in an unknown amount.',
    '{survey,sample,species}', '{audit.used_samples,obs.catches,obs.trawl_hauls}',
    '{"kg_per_hour": "Weight caught in an hour of towing, in kg; NULL if it or the duration is not known.",
      "number_per_hour": "Fish caught in an hour of towing; NULL if they or the duration are not known."}');

CREATE VIEW analysis.haul_lengths AS
SELECT s.survey, s.sample, l.species, l.length_cm, s.series, s.year, s.commercial, s.date, s.latitude, s.longitude,
       s.stratum, s.stock, l.class_width_cm, l.length_type,
       CASE WHEN given.raised THEN l.measured ELSE l.count END AS measured,
       whole.number, whole.number * 60 / h.duration_minutes AS number_per_hour
FROM obs.lengths l
JOIN audit.used_samples s ON (s.survey, s.sample) = (l.survey, l.sample)
LEFT JOIN obs.trawl_hauls h ON (h.survey, h.sample) = (l.survey, l.sample)
LEFT JOIN obs.catches c ON (c.survey, c.sample, c.species) = (l.survey, l.sample, l.species)
-- DATRAS's counts are raised, although the fish measured may not be known.
CROSS JOIN LATERAL (SELECT l.measured IS NOT NULL OR h.data_type IS NOT NULL AS raised) given
CROSS JOIN LATERAL (
    SELECT CASE WHEN given.raised OR c.species IS NULL THEN l.count
                ELSE l.count * c.number / (
                    SELECT CASE WHEN count(*) = count(o.count) THEN nullif(sum(o.count), 0) END FROM obs.lengths o
                    WHERE (o.survey, o.sample, o.species) = (l.survey, l.sample, l.species) AND o.excluded IS NULL)
           END AS number) whole
WHERE l.excluded IS NULL AND c.excluded IS NULL AND h.excluded IS NULL;

CALL audit.describe_view('haul_lengths',
    'The length frequency of each species in each valid haul or other sample. A class with no fish has no row.',
    '{survey,sample,species,length_cm}', '{audit.used_samples,obs.lengths}',
    '{"measured": "Fish measured in the class; NULL if only the raised number is known.",
      "number": "Fish of the class in the whole catch; NULL if the number caught is not known. A sample that has no row of catches stands for itself.",
      "number_per_hour": "That number for an hour of towing."}');
