CREATE TABLE derived.lab_mean_fat_history (
    species TEXT NOT NULL,
    year INTEGER NOT NULL,
    samples INTEGER NOT NULL,
    fat DOUBLE PRECISION,
    status TEXT NOT NULL,
    run_id INTEGER NOT NULL,
    group_id BIGINT NOT NULL,
    CONSTRAINT lab_mean_fat_history_key UNIQUE NULLS NOT DISTINCT (run_id, species, year),
    CONSTRAINT lab_mean_fat_history_run_id_fk FOREIGN KEY(run_id) REFERENCES audit.runs (run_id)
);
COMMENT ON TABLE derived.lab_mean_fat_history IS 'Mean fat content of the samples, by year.';
COMMENT ON COLUMN derived.lab_mean_fat_history.species IS 'Scientific name of the species.';
COMMENT ON COLUMN derived.lab_mean_fat_history.year IS 'Year of the survey.';
COMMENT ON COLUMN derived.lab_mean_fat_history.samples IS 'Samples that were measured.';
COMMENT ON COLUMN derived.lab_mean_fat_history.fat IS 'Mean fat, as a proportion of wet weight.';
COMMENT ON COLUMN derived.lab_mean_fat_history.status IS '''ok'', or why there is no mean.';
COMMENT ON COLUMN derived.lab_mean_fat_history.run_id IS 'The run that produced the row.';
COMMENT ON COLUMN derived.lab_mean_fat_history.group_id IS 'The run''s group that the row belongs to.';
CREATE TABLE obs.lab_fat (
    survey TEXT NOT NULL,
    sample TEXT NOT NULL,
    species TEXT NOT NULL,
    fat DOUBLE PRECISION NOT NULL,
    excluded TEXT,
    load_id INTEGER,
    line INTEGER,
    revision BIGINT DEFAULT audit.current_revision() NOT NULL,
    extra JSONB,
    CONSTRAINT lab_fat_key PRIMARY KEY (survey, sample, species),
    CONSTRAINT lab_fat_fat_check CHECK ("fat" >= 0 AND "fat" <= 1),
    CONSTRAINT lab_fat_sample_check CHECK ("sample" <> ''),
    CONSTRAINT lab_fat_load_id_fk FOREIGN KEY(load_id) REFERENCES audit.loads (load_id),
    CONSTRAINT lab_fat_species_fk FOREIGN KEY(species) REFERENCES ref.species (species),
    CONSTRAINT lab_fat_survey_check CHECK ("survey" <> ''),
    CONSTRAINT lab_fat_species_check CHECK ("species" <> ''),
    CONSTRAINT lab_fat_survey_fk FOREIGN KEY(survey, sample) REFERENCES obs.samples (survey, sample)
);
COMMENT ON TABLE obs.lab_fat IS 'The fat content of one species in a sample.';
COMMENT ON COLUMN obs.lab_fat.survey IS 'Name of the survey.';
COMMENT ON COLUMN obs.lab_fat.sample IS 'Name or number of the sample.';
COMMENT ON COLUMN obs.lab_fat.species IS 'Scientific name of the species.';
COMMENT ON COLUMN obs.lab_fat.fat IS 'Fat, as a proportion of wet weight.';
COMMENT ON COLUMN obs.lab_fat.excluded IS 'Why calculations leave out this row and the rows under it; NULL if they use it.';
COMMENT ON COLUMN obs.lab_fat.load_id IS 'The load that wrote the row; NULL if it came from plain SQL.';
COMMENT ON COLUMN obs.lab_fat.line IS 'The row''s line in the loaded file.';
COMMENT ON COLUMN obs.lab_fat.revision IS 'The revision of the database in which the row last changed.';
COMMENT ON COLUMN obs.lab_fat.extra IS 'The columns that the load was asked to keep, as text under their headers in the file.';
CALL audit.expose_results('lab_mean_fat');
CALL audit.track_changes('obs.lab_fat', 'species');
CALL audit.pass_changes('obs.samples', '{update}', 'obs.lab_fat', 'species', 'JOIN obs.lab_fat target ON target."survey" = changed."survey" AND target."sample" = changed."sample"');
CALL audit.pass_changes('obs.trawl_hauls', '{insert,update,delete}', 'obs.lab_fat', 'species', 'JOIN obs.lab_fat target ON target."survey" = changed."survey" AND target."sample" = changed."sample" AND changed.validity <> ''V''');
CALL audit.pass_changes('obs.surveys', '{update}', 'obs.lab_fat', 'species', 'JOIN obs.samples via1 ON via1."survey" = changed."survey" JOIN obs.lab_fat target ON target."survey" = via1."survey" AND target."sample" = via1."sample"');
CALL audit.pass_changes('ref.strata', '{update}', 'obs.lab_fat', 'species', 'JOIN obs.samples via1 ON via1."stratum" = changed."stratum" JOIN obs.lab_fat target ON target."survey" = via1."survey" AND target."sample" = via1."sample"');
