-- The setting min_vessels: results that rest on fewer vessels are withheld from roles without vessel-level data.
-- A run that was stored before vessels were counted has NULL counts, and is withheld until it is rerun.

CREATE VIEW audit.vessel_rule AS
SELECT min_vessels, CASE WHEN has_table_privilege('obs.landings'::regclass, 'SELECT') THEN 1 ELSE min_vessels END AS yours
FROM coalesce((SELECT min_vessels FROM audit.vessel_limits ORDER BY limit_id DESC LIMIT 1), 1) min_vessels;

COMMENT ON VIEW audit.vessel_rule IS 'The setting min_vessels as it is now.';
CALL audit.copy_comments('audit.vessel_rule', '{audit.vessel_limits}');
COMMENT ON COLUMN audit.vessel_rule.yours IS 'The limit for your role: 1 if it may read vessel-level data.';


CREATE VIEW audit.shown_raisings WITH (security_barrier) AS
SELECT reader.run_id, c.year, c.month, c.area, c.target_species, c.category
FROM derived.raising_by_month_history c
JOIN (SELECT run_id, run_id FROM audit.runs UNION ALL SELECT run_id, source_run_id FROM audit.run_sources)
     reader (run_id, source_run_id) ON reader.source_run_id = c.run_id
JOIN audit.runs r ON r.run_id = reader.run_id
WHERE c.vessels >= (SELECT min_vessels FROM audit.vessel_rule)
  AND (r.parameters ->> 'stock' IS NULL OR r.parameters ->> 'stock' = c.stock)
  AND (r.parameters ->> 'category' IS NULL OR r.parameters ->> 'category' = c.category);

COMMENT ON VIEW audit.shown_raisings IS
    'The parts of a raised catch that enough vessels shared, for the run that raised it and for those that read it.';
CALL audit.copy_comments('audit.shown_raisings', '{derived.raising_by_month_history}');


-- Only the landings that a run could have read count for it, so later ones never uncover an earlier run.
CREATE VIEW audit.landed_years WITH (security_barrier) AS
SELECT coalesce(species, 'all') AS species, year,
       (array_agg(revision ORDER BY revision) FILTER (WHERE vessel IS NOT NULL))[
           (SELECT min_vessels FROM audit.vessel_rule)] AS enough_from
FROM (SELECT species, year, vessel, min(revision) AS revision
      FROM obs.landings, LATERAL (SELECT extract(year FROM date)::integer) y (year)
      WHERE excluded IS NULL AND (SELECT min_vessels FROM audit.vessel_rule) > 1
      GROUP BY GROUPING SETS ((species, year, vessel), (year, vessel))) vessels
GROUP BY species, year;

COMMENT ON VIEW audit.landed_years IS 'The years with landings of each species, while min_vessels is above 1.';
COMMENT ON COLUMN audit.landed_years.species IS 'The species, or all.';
COMMENT ON COLUMN audit.landed_years.year IS 'Year of the landings.';
COMMENT ON COLUMN audit.landed_years.enough_from IS
    'The revision from which enough vessels had landed it; NULL if there are still too few.';


CREATE VIEW audit.withheld_runs WITH (security_barrier) AS
WITH counted AS (
    SELECT DISTINCT run_id FROM (
        SELECT run_id, vessels FROM derived.centre_of_gravity_history
        UNION ALL SELECT run_id, vessels FROM derived.catch_by_month_history
        UNION ALL SELECT run_id, vessels FROM derived.raising_by_month_history
        UNION ALL SELECT run_id, vessels FROM derived.bycatch_ratio_history) counts
    WHERE coalesce(vessels, 0) < (SELECT yours FROM audit.vessel_rule))
SELECT run_id, run_id IN (TABLE counted) AS has_own_counts FROM audit.runs r
WHERE (SELECT yours FROM audit.vessel_rule) > 1 AND (
    run_id IN (TABLE counted)
    OR run_id IN (SELECT run_id FROM audit.run_sources WHERE source_run_id IN (TABLE counted))
    OR run_id IN (
        SELECT run_id FROM audit.run_inputs i JOIN audit.runs USING (run_id) JOIN audit.landed_years y
          ON (y.enough_from <= i.revision) IS NOT TRUE
         AND (jsonb_typeof(parameters -> 'species') IS DISTINCT FROM 'string' OR parameters ->> 'species' = y.species)
        WHERE i.table_name = 'obs.landings'));

COMMENT ON VIEW audit.withheld_runs IS 'The runs that may have rows which min_vessels withholds from your role.';
COMMENT ON COLUMN audit.withheld_runs.run_id IS 'The run.';
COMMENT ON COLUMN audit.withheld_runs.has_own_counts IS 'Whether the run itself counted too few vessels in some row.';


-- The keys of the rows that may be shown. Behind a function, their cost stays out of the plans of roles that see all.
CREATE FUNCTION audit.shown_keys(grain text) RETURNS SETOF text LANGUAGE plpgsql STABLE SET jit = off AS $$
BEGIN
    CASE grain
    WHEN 'cell' THEN
        RETURN QUERY SELECT ROW(run_id, year, month, area, target_species, category)::text FROM audit.shown_raisings;
    WHEN 'place' THEN
        RETURN QUERY SELECT ROW(run_id, year, month, place)::text
        FROM (SELECT *, coalesce(area, 'unknown') AS place FROM audit.shown_raisings) s
        GROUP BY run_id, year, CUBE (month, place);
    WHEN 'target' THEN
        RETURN QUERY SELECT DISTINCT ROW(run_id, year, target_species, category)::text FROM audit.shown_raisings;
    WHEN 'year' THEN
        RETURN QUERY SELECT ROW(run_id, species, year)::text
        FROM audit.run_inputs i JOIN audit.landed_years ON enough_from <= i.revision WHERE table_name = 'obs.landings';
    WHEN 'reader' THEN
        RETURN QUERY SELECT run_id::text FROM audit.run_states WHERE run_id NOT IN (
            SELECT s.run_id FROM audit.run_sources s JOIN audit.withheld_runs w ON w.run_id = s.source_run_id
            WHERE s.is_direct AND w.has_own_counts);
    END CASE;
END $$;

-- The condition under which a row of a view in derived is shown; NULL for a view that is always shown whole.
CREATE FUNCTION audit.shown_when(name text) RETURNS text LANGUAGE sql STABLE
RETURN (
    SELECT '(SELECT yours FROM audit.vessel_rule) <= 1 OR '
           || concat_ws(' OR ', condition, key || '::text IN (SELECT audit.shown_keys(' || quote_literal(grain) || '))')
    FROM (VALUES
        ('{centre_of_gravity,catch_by_month,raising_by_month,bycatch_ratio}'::text[],
         'vessels >= (SELECT yours FROM audit.vessel_rule)', NULL, NULL),
        ('{catch_at_length}', NULL, 'ROW(run_id, year, month, area, target_species, category)', 'cell'),
        ('{mean_length}', 'raised_t IS NULL', 'ROW(run_id, year, month, area)', 'place'),
        ('{adult_share}', 'unraised_t IS NULL', 'ROW(run_id, year, target_species, category)', 'target'),
        ('{raising_coverage,catch_by_allowance}', NULL, 'ROW(run_id, species, year)', 'year'),
        ('{exploitation,quota_use}', 'catch_t IS NULL OR catch_source = ''annual totals''',
         'ROW(run_id, species, year)', 'year'),
        ('{landing_coverage,bycatch_coverage}', NULL, 'ROW(run_id, ''all'', year)', 'year'),
        ('{regression,regression_residuals}', NULL, 'run_id', 'reader')
    ) rules (names, condition, key, grain)
    WHERE name = ANY (names));


-- As it was released, but for the condition. A view reads with its owner's rights, so the table's policy is not enough.
CREATE OR REPLACE PROCEDURE audit.expose_results(name text) LANGUAGE plpgsql AS $$
DECLARE
    history regclass := format('derived.%I', name || '_history');
    about text := obj_description(history, 'pg_class');
    shown text := audit.shown_when(name);
    barrier text := CASE WHEN shown IS NOT NULL THEN 'WITH (security_barrier)' END;
    columns text := (SELECT string_agg('h.' || quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
                     WHERE attrelid = history AND attnum > 0 AND NOT attisdropped
                       AND attname NOT IN ('run_id', 'group_id'));
    -- OFFSET 0 works out staleness once a run, not once a row. Naming the runs again in an array lets the index
    -- skip the earlier runs' rows: the planner takes half of all runs to be current, and would read them all.
    definition text := 'CREATE OR REPLACE VIEW derived.%1$I %6$s AS
        SELECT r.calculation, r.run_id, r.is_stale, r.is_simulated, %2$s %3$s
        FROM (SELECT calculation, run_id, is_stale, is_simulated, citation FROM audit.run_states WHERE %4$s OFFSET 0) r
        JOIN %5$s h USING (run_id) WHERE h.run_id = ANY (ARRAY(SELECT run_id FROM audit.run_states WHERE %4$s)) %7$s';
    sources regclass[] := ARRAY[history, 'audit.run_states'];
BEGIN
    EXECUTE format(definition, name, '', columns, 'is_current', history, barrier, 'AND (' || shown || ')');
    EXECUTE format('COMMENT ON VIEW derived.%I IS %L', name, about);
    CALL audit.copy_comments(format('derived.%I', name)::regclass, sources);
    EXECUTE format(definition, name || '_published', 'r.citation,', columns, 'citation IS NOT NULL', history, barrier,
                   'AND (' || shown || ')');
    EXECUTE format('COMMENT ON VIEW derived.%I IS %L', name || '_published', about || ' Published runs only.');
    CALL audit.copy_comments(format('derived.%I', name || '_published')::regclass, sources);
END $$;

DO $$
DECLARE
    name text;
BEGIN
    FOR name IN SELECT viewname FROM pg_views WHERE schemaname = 'derived' AND audit.shown_when(viewname) IS NOT NULL LOOP
        EXECUTE format('ALTER TABLE derived.%I ENABLE ROW LEVEL SECURITY', name || '_history');
        EXECUTE format('CREATE POLICY reading ON derived.%I FOR SELECT USING (%s)', name || '_history', audit.shown_when(name));
        EXECUTE format('CREATE POLICY adding ON derived.%I FOR INSERT WITH CHECK (true)', name || '_history');
        CALL audit.expose_results(name);
    END LOOP;
END $$;
