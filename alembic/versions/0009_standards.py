"""The fish measured behind a raised length class, which species a haul recorded, and the resting stage."""

from alembic import op

revision = "0009"
down_revision = "0008"

_COLUMNS = """
ALTER TABLE obs.lengths ADD COLUMN measured double precision,
    ADD CONSTRAINT lengths_measured_check CHECK ("measured" >= 0 AND "measured" < 'Infinity');
COMMENT ON COLUMN obs.lengths.measured IS
    'Fish measured in the class. Give it only where count is raised to the whole catch.';

ALTER TABLE obs.trawl_hauls ADD COLUMN species_recorded text, ADD COLUMN bycatch_recorded boolean,
    ADD CONSTRAINT trawl_hauls_species_recorded_check
        CHECK ("species_recorded" IN ('all', 'pelagic', 'roundfish', 'some', 'none'));
COMMENT ON COLUMN obs.trawl_hauls.species_recorded IS
    'Which of the survey''s standard species were recorded if caught. Only those can be zeros.';
COMMENT ON COLUMN obs.trawl_hauls.bycatch_recorded IS 'Whether every other species was recorded if caught.';

-- Stage 5 of ICES's short scale is resting, as 65 of its long one is: the fish has spawned before.
SELECT set_config('pilchard.reason', 'The resting stage is mature', true);
UPDATE ref.maturity_scales SET mature = true WHERE (scale, stage) = ('DATRAS', '5') AND mature IS NULL AND load_id IS NULL;
SELECT set_config('pilchard.reason', '', true);
"""


def upgrade() -> None:
    op.get_bind().exec_driver_sql(_COLUMNS, execution_options={"no_parameters": True})
