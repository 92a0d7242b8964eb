-- Official and trial calculations. Only the routines here write audit.run_coverage and audit.official_decisions,
-- so two official calculations of a method never overlap, whoever stores or retires them.

CREATE VIEW audit.latest_decisions AS
SELECT DISTINCT ON (calculation) calculation, decision, decision_id
FROM audit.official_decisions ORDER BY calculation, decision_id DESC;

COMMENT ON VIEW audit.latest_decisions IS 'Whether each stored calculation is now official, a trial or retired.';
CALL audit.copy_comments('audit.latest_decisions', '{audit.official_decisions}');


-- What a run covers --------------------------------------------------------------------------------------

-- A part of a result's key, as the views in analysis spell it.
CREATE FUNCTION audit.key_part(value text, part text, parameters jsonb) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN part = 'sex' AND value = 'U' THEN 'unknown'
            WHEN value IS NOT NULL THEN value
            WHEN parameters -> 'by' ? part THEN 'unknown'
            ELSE 'all' END;

-- The series that a calculation was given. An exploitation's year with no survey still belongs to it.
CREATE FUNCTION audit.given_series(parameters jsonb) RETURNS text LANGUAGE sql IMMUTABLE
RETURN coalesce(parameters -> 'series' ->> 0, 'all');

-- Reads the coverage from the method's main table, whatever its columns. A column that it lacks reads all.
CREATE PROCEDURE audit.record_coverage(run integer, main_view text) LANGUAGE plpgsql AS $$
DECLARE
    this audit.runs := (SELECT r FROM audit.runs r WHERE run_id = run);
BEGIN
    EXECUTE format($q$
        INSERT INTO audit.run_coverage (run_id, subject, species, stock, series, survey, sex, first_year, year, is_pooled)
        SELECT DISTINCT $1,
               CASE $3 WHEN 'regression' THEN (r ->> 'y_name') || ' on ' || (r ->> 'x_name')
                       WHEN 'numbers_at_age' THEN r ->> 'source' ELSE '' END,
               coalesce(r ->> 'species', 'all'), audit.key_part(r ->> 'stock', 'stock', $2),
               CASE $3 WHEN 'exploitation' THEN coalesce(r ->> 'series', audit.given_series($2))
                       ELSE audit.key_part(r ->> 'series', 'series', $2) END,
               audit.key_part(r ->> 'survey', 'survey', $2),
               audit.key_part(r ->> 'sex', 'sex', $2), coalesce(y.year, y.first_year), coalesce(y.year, y.last_year),
               y.year IS NULL
        FROM (SELECT to_jsonb(h) FROM derived.%I h WHERE run_id = $1 OFFSET 0) results (r),
             LATERAL (SELECT substring(r ->> 'year' FROM '^\d{4}')::integer,
                             substring(r ->> 'first_year' FROM '^\d{4}')::integer,
                             substring(r ->> 'last_year' FROM '^\d{4}')::integer) y (year, first_year, last_year)
        -- An assessment's row without a year only says that no fit could be tried.
        WHERE y.year IS NOT NULL OR $3 <> 'assessment'$q$, main_view || '_history')
    USING run, this.parameters, main_view;

    -- A result that pools fish over years, and does not say which, covers the years of the fish that it could use.
    IF this.parameters ? 'by'
       AND EXISTS (SELECT FROM audit.run_coverage WHERE run_id = run AND year IS NULL)
       AND EXISTS (SELECT FROM audit.run_inputs WHERE run_id = run AND table_name = 'obs.fish') THEN
        WITH fish AS MATERIALIZED (
            SELECT f.species, s.stock, s.series, s.survey, s.year, coalesce(nullif(f.sex, 'U'), 'unknown') AS sex,
                   bool_or(f.length_cm >= coalesce((this.parameters ->> 'min_length_cm')::float8, 0)
                           AND (f.random OR this.parameters -> 'random_only' IS DISTINCT FROM 'true')
                           AND (jsonb_typeof(this.parameters -> 'months') IS DISTINCT FROM 'array'
                                OR this.parameters -> 'months' @> to_jsonb(extract(month FROM s.date)::integer))
                           AND CASE WHEN main_view = 'length_weight' THEN f.weight_g IS NOT NULL
                                    WHEN main_view IN ('growth', 'age_length_key') THEN f.age IS NOT NULL
                                    WHEN main_view <> 'l50' THEN true
                                    WHEN this.parameters ->> 'maturity' = 'gonad' THEN f.gonad_g IS NOT NULL
                                    ELSE f.maturity_stage IS NOT NULL END) AS is_usable
            FROM obs.fish f JOIN audit.used_samples s USING (survey, sample)
            WHERE f.excluded IS NULL AND f.species IN (SELECT species FROM audit.run_coverage WHERE run_id = run)
              AND (f.revision <= this.revision OR f.load_id IN (SELECT load_id FROM audit.run_loads WHERE run_id = run))
              AND (jsonb_typeof(this.parameters -> 'series') IS DISTINCT FROM 'array'
                   OR this.parameters -> 'series' = '[]' OR this.parameters -> 'series' ? s.series)
            GROUP BY 1, 2, 3, 4, 5, 6)
        UPDATE audit.run_coverage c SET (first_year, year) = (
            -- If all its fish have since been removed, it stands at the year in which it was run.
            SELECT coalesce(min(year) FILTER (WHERE is_usable), min(year), extract(year FROM this.finished_at)),
                   coalesce(max(year) FILTER (WHERE is_usable), max(year), extract(year FROM this.finished_at))
            FROM fish f
            WHERE f.species = c.species AND c.stock IN ('all', f.stock) AND c.series IN ('all', f.series)
              AND c.survey IN ('all', f.survey) AND c.sex IN ('all', f.sex))
        WHERE run_id = run AND year IS NULL;
    END IF;
END $$;

-- Whether two runs have a species and a year in common, and in each other part the same value or all.
-- One survey overlaps itself even if its year or series was corrected between the two runs.
CREATE FUNCTION audit.runs_overlap(one integer, other integer) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (
    SELECT FROM audit.run_coverage a JOIN audit.run_coverage b USING (subject)
    WHERE a.run_id = one AND b.run_id = other
      AND (a.species = b.species OR 'all' IN (a.species, b.species))
      AND (a.stock = b.stock OR 'all' IN (a.stock, b.stock))
      AND (a.sex = b.sex OR 'all' IN (a.sex, b.sex))
      AND CASE WHEN 'all' NOT IN (a.survey, b.survey) THEN a.survey = b.survey
               ELSE (a.series = b.series OR 'all' IN (a.series, b.series))
                    AND (a.first_year <= b.year AND b.first_year <= a.year) IS NOT FALSE END);


-- Deciding -----------------------------------------------------------------------------------------------

-- Decisions on one method take turns, and each must see the one before it.
CREATE PROCEDURE audit.lock_method(method text) LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('transaction_isolation') <> 'read committed' THEN
        RAISE 'calculations are stored, retired and made official only under READ COMMITTED'
            USING ERRCODE = 'invalid_transaction_state';
    END IF;
    PERFORM pg_advisory_xact_lock(hashtext('pilchard official'), hashtext(method));
END $$;

CREATE PROCEDURE audit.decide(name text, wanted text, cause integer) LANGUAGE sql
BEGIN ATOMIC
    INSERT INTO audit.official_decisions (calculation, decision, run_id)
    SELECT name, wanted, cause
    WHERE wanted IS DISTINCT FROM (SELECT decision FROM audit.latest_decisions WHERE calculation = name);
END;

-- Goes through a method's calculations, and makes official each that overlaps no official one before it.
-- The official ones come first, oldest first, except that one whose parameters have just changed is last of them.
CREATE PROCEDURE audit.judge_method(judged text, cause integer, changed text DEFAULT NULL) LANGUAGE plpgsql AS $$
DECLARE
    candidate record;
    official integer[] := '{}';
BEGIN
    FOR candidate IN
        SELECT calculation, run_id
        FROM audit.current_runs JOIN audit.calculations USING (calculation)
        LEFT JOIN audit.latest_decisions USING (calculation)
        WHERE method = judged AND decision IS DISTINCT FROM 'trial'
        ORDER BY decision IS DISTINCT FROM 'official', calculation IS NOT DISTINCT FROM changed,
                 CASE decision WHEN 'official' THEN decision_id END, created_at
    LOOP
        IF EXISTS (SELECT FROM unnest(official) earlier WHERE audit.runs_overlap(earlier, candidate.run_id)) THEN
            CALL audit.decide(candidate.calculation, 'overlap', cause);
        ELSE
            CALL audit.decide(candidate.calculation, 'official', cause);
            official := official || candidate.run_id;
        END IF;
    END LOOP;
END $$;

-- Called in the transaction that stores a run, after its results. In a refresh `trial` is NULL, which keeps the choice.
CREATE FUNCTION audit.judge_run(run integer, main_view text, trial boolean) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off SET enable_nestloop = off AS $$
DECLARE
    this record;
    changed text;
BEGIN
    SELECT calculation, method, parameters INTO this
    FROM audit.runs r JOIN audit.calculations USING (calculation)
    WHERE run_id = run AND audit.is_uncommitted(r.xmin)
      AND NOT EXISTS (SELECT FROM audit.run_coverage WHERE run_id = run);
    IF NOT FOUND THEN
        RAISE insufficient_privilege USING MESSAGE = format('run %s is finished, and has been judged', run);
    END IF;
    CALL audit.record_coverage(run, main_view);
    CALL audit.lock_method(this.method);
    IF trial THEN
        CALL audit.decide(this.calculation, 'trial', run);
    ELSIF NOT trial THEN
        IF EXISTS (SELECT FROM audit.latest_decisions WHERE calculation = this.calculation AND decision = 'trial') THEN
            CALL audit.decide(this.calculation, 'overlap', run);
        END IF;
        SELECT CASE WHEN NOT (this.parameters @> parameters AND parameters @> (
                   SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(this.parameters) WHERE parameters ? key))
               THEN calculation END INTO changed
        FROM audit.runs WHERE calculation = this.calculation AND status = 'ok' AND run_id < run
        ORDER BY run_id DESC LIMIT 1;
    END IF;
    CALL audit.judge_method(this.method, run, changed);
END $$;

CREATE FUNCTION audit.make_official(name text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    judged text := (SELECT method FROM audit.calculations WHERE calculation = name);
    run integer;
    rival text;
BEGIN
    CALL audit.lock_method(judged);
    SELECT run_id INTO run FROM audit.current_runs WHERE calculation = name;
    IF NOT FOUND THEN
        RAISE no_data_found USING MESSAGE = format('no stored calculation named %L has results', name);
    END IF;
    FOR rival IN
        SELECT calculation
        FROM audit.current_runs JOIN audit.calculations USING (calculation) JOIN audit.latest_decisions USING (calculation)
        WHERE method = judged AND calculation <> name AND decision = 'official' AND audit.runs_overlap(run, run_id)
    LOOP
        CALL audit.decide(rival, 'trial', NULL);
    END LOOP;
    CALL audit.decide(name, 'official', NULL);
    CALL audit.judge_method(judged, NULL);
END $$;

-- Retiring a calculation frees its place. Retiring a run brings back an earlier one, which may cover other years.
CREATE FUNCTION audit.judge_retirement() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    judged text := (SELECT method FROM audit.calculations WHERE calculation = NEW.calculation);
BEGIN
    CALL audit.lock_method(judged);
    IF NOT EXISTS (SELECT FROM audit.current_runs WHERE calculation = NEW.calculation) THEN
        CALL audit.decide(NEW.calculation, 'retired', NULL);
    END IF;
    CALL audit.judge_method(judged, NULL, NEW.calculation);
    RETURN NULL;
END $$;

-- Triggers fire in order of name, so this one follows apply_retirement.
CREATE TRIGGER judge_retirement AFTER INSERT ON audit.retirements
FOR EACH ROW EXECUTE FUNCTION audit.judge_retirement();


-- The states of runs and calculations gain is_official ---------------------------------------------------

CREATE OR REPLACE VIEW audit.run_states AS
SELECT r.run_id, r.calculation, c.method, r.status,
       latest.run_id IS NOT NULL AS is_current,
       r.run_id IN (
           SELECT i.run_id FROM audit.run_inputs i JOIN audit.last_changes l USING (table_name)
           WHERE l.revision > i.revision AND (i.scope IS NULL OR i.scope = l.scope)
       ) OR r.run_id IN (
           SELECT run_id FROM audit.run_sources WHERE source_run_id NOT IN (SELECT run_id FROM audit.current_runs)
       ) OR r.run_id IN (
           -- It looked for a calculation of some method and species, and there is an official one now.
           SELECT run_id FROM audit.run_inputs WHERE table_name = 'audit.calculations' AND scope IN (
               SELECT method || ' of ' || (parameters ->> 'species')
               FROM audit.current_runs JOIN audit.runs USING (calculation, run_id) JOIN audit.calculations USING (calculation)
               WHERE calculation IN (SELECT calculation FROM audit.latest_decisions WHERE decision = 'official'))
       ) AS is_stale,
       r.is_simulated, p.citation, r.parameters, r.given, r.code_version, r.revision,
       CASE WHEN r.error IS NULL OR audit.shows_error(r.run_by) THEN r.error
            ELSE 'the reason is shown only to roles that may read vessel-level data' END AS error,
       r.finished_at, r.run_by,
       latest.run_id IS NOT NULL
       AND r.calculation IN (SELECT calculation FROM audit.latest_decisions WHERE decision = 'official') AS is_official
FROM audit.runs r
JOIN audit.calculations c USING (calculation)
LEFT JOIN audit.current_runs latest USING (run_id)
LEFT JOIN audit.publications p USING (run_id);

COMMENT ON COLUMN audit.run_states.is_official IS
    'Whether it is the current run of an official calculation. The views in analysis show only those.';

CREATE OR REPLACE VIEW audit.calculation_states AS
SELECT c.calculation, c.method,
       CASE WHEN c.retired_at IS NOT NULL THEN 'retired'
            WHEN NOT good.is_stale THEN 'fresh'
            WHEN last.status = 'failed' THEN 'failed'
            ELSE 'stale' END AS state,
       good.run_id, good.is_stale, good.is_simulated, good.finished_at,
       coalesce(good.parameters, last.parameters) AS parameters,
       last.run_id AS last_run_id, last.error, coalesce(good.is_official, false) AS is_official
FROM audit.calculations c
LEFT JOIN audit.run_states good ON good.calculation = c.calculation AND good.is_current
JOIN audit.runs last ON last.run_id = (SELECT max(run_id) FROM audit.runs WHERE calculation = c.calculation);

COMMENT ON COLUMN audit.calculation_states.is_official IS 'Whether the views in analysis show its results.';


-- The calculations that are already stored are judged in the order of storing ----------------------------

DO $$
DECLARE
    run record;
    main_view text;
    has_rows boolean;
BEGIN
    FOR run IN SELECT run_id, method FROM audit.runs JOIN audit.calculations USING (calculation) WHERE status = 'ok' LOOP
        -- The main table is named for the method, with these exceptions. A user's own method may use any table.
        FOR main_view IN
            SELECT name FROM pg_tables, left(tablename, -length('_history')) name
            WHERE schemaname = 'derived' AND tablename LIKE '%\_history'
              AND EXISTS (SELECT FROM pg_attribute WHERE attname = 'run_id' AND attrelid = format('derived.%I', tablename)::regclass)
            ORDER BY name = CASE run.method
                WHEN 'bycatch' THEN 'bycatch_ratio'
                WHEN 'catch-at-length' THEN 'raising_coverage'
                WHEN 'catch-by-set' THEN 'landing_coverage'
                WHEN 'landing-categories' THEN 'catch_by_allowance'
                WHEN 'parasite-prevalence' THEN 'parasite_prevalence_by_year'
                ELSE replace(run.method, '-', '_') END DESC, name
        LOOP
            EXECUTE format('SELECT EXISTS (SELECT FROM derived.%I WHERE run_id = $1)', main_view || '_history')
            INTO has_rows USING run.run_id;
            IF has_rows THEN
                CALL audit.record_coverage(run.run_id, main_view);
                EXIT;
            END IF;
        END LOOP;
    END LOOP;
    FOR run IN SELECT DISTINCT method FROM audit.calculations ORDER BY method LOOP
        CALL audit.judge_method(run.method, NULL);
    END LOOP;
END $$;
