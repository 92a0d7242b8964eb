-- The schema analysis, and what its views share.

CREATE SCHEMA IF NOT EXISTS analysis;
COMMENT ON SCHEMA analysis IS
    'Views on which a plain SUM, AVG or JOIN is right: one grain each, no NULL in a key, and no subtotals.';

-- Comments a view of analysis and all its columns. A column takes its comment from `meanings`, or else from the
-- first source with a column of its name. Roles are granted the views whose comment ends with such a key.
CREATE PROCEDURE audit.describe_view(name text, about text, key text[], sources regclass[], meanings jsonb DEFAULT '{}')
LANGUAGE plpgsql AS $$
DECLARE
    target regclass := format('analysis.%I', name);
    column_name text;
    meaning text;
BEGIN
    EXECUTE format('COMMENT ON VIEW %s IS %L', target, format('%s Key: %s.', about, array_to_string(key, ', ')));
    CALL audit.copy_comments(target, sources);
    FOR column_name, meaning IN SELECT * FROM jsonb_each_text(meanings) LOOP
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', target, column_name, meaning);
    END LOOP;
END $$;

CREATE VIEW audit.used_samples AS
SELECT s.survey, s.sample, v.series, v.year, v.commercial, s.date, s.latitude, s.longitude,
       coalesce(s.stratum, 'unknown') AS stratum, coalesce(t.stock, 'unknown') AS stock
FROM obs.samples s
JOIN obs.surveys v ON v.survey = s.survey
LEFT JOIN ref.strata t ON t.stratum = s.stratum
LEFT JOIN obs.trawl_hauls h ON (h.survey, h.sample) = (s.survey, s.sample) AND h.excluded IS NULL
WHERE s.excluded IS NULL AND v.excluded IS NULL AND coalesce(h.validity, 'V') = 'V';

COMMENT ON VIEW audit.used_samples IS
    'The samples behind the views in analysis: not excluded, not of an excluded survey, and not an invalid haul.';
CALL audit.copy_comments('audit.used_samples', '{obs.samples,obs.surveys}');
COMMENT ON COLUMN audit.used_samples.stratum IS 'The sample''s stratum, or unknown.';
COMMENT ON COLUMN audit.used_samples.stock IS 'The stock of the sample''s stratum, or unknown.';
