"""The migrations build what the models say, and the database itself refuses nonsense."""

import os
import subprocess
import sys
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa
from sqlalchemy.orm import Session

from pilchard.database.admin.migrate import locked_connection
from pilchard.database.connection import Database
from pilchard.models import Base, Fish, Sample, result_models
from pilchard.models.base import models
from pilchard.models.wiring import wiring
from tests.support import fetch, insert

SCHEMAS = "('ref', 'obs', 'audit', 'derived')"


@pytest.fixture
def one_fish(db):
    insert(db, "ref.species", species="Testus unus")
    insert(db, "obs.surveys", survey="s", series="x", year=2020)
    insert(db, "obs.samples", survey="s", sample=["1", "2"])
    insert(db, "obs.fish", survey="s", sample="1", fish="1", species="Testus unus", weight_g=20.0)


def test_alembic_upgrades_and_checks_from_the_checkout(new_database):
    environment = os.environ | {"PILCHARD_DATABASE": new_database()}
    for arguments in (["upgrade", "head"], ["check"]):
        command = [sys.executable, "-m", "alembic", *arguments]
        done = subprocess.run(
            command, cwd=Path(__file__).parents[2], env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
    assert "No new upgrade operations" in done.stdout


def test_the_migrations_have_each_models_triggers_and_views(db):
    definitions = """SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal
                     UNION ALL SELECT viewname || definition FROM pg_views WHERE schemaname = 'derived' ORDER BY 1"""
    migrated = fetch(db, definitions)
    with db.transaction(force_rollback=True):
        for model in models():
            for statement in wiring(model):
                db.execute(statement)
        assert fetch(db, definitions) == migrated


def test_the_migrations_have_each_models_checks(db):
    stored = f"SELECT conname FROM pg_constraint WHERE contype = 'c' AND connamespace::regnamespace::text IN {SCHEMAS}"
    constraints = (c for table in Base.metadata.tables.values() for c in table.constraints)
    assert {name for (name,) in fetch(db, stored)} == {
        c.name for c in constraints if isinstance(c, sa.CheckConstraint)
    }


def test_every_table_view_and_column_has_a_comment(db):
    uncommented = f"""
        SELECT relname, attname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
        WHERE relkind IN ('r', 'v') AND relnamespace::regnamespace::text IN {SCHEMAS}
          AND (coalesce(col_description(c.oid, attnum), '') = '' OR coalesce(obj_description(c.oid), '') = '')"""
    assert fetch(db, uncommented) == []


def test_every_result_view_says_where_it_came_from(db):
    for model in result_models():
        query = f"SELECT calculation, run_id, is_stale FROM derived.{model.view_name()}"
        assert fetch(db, query) == []


@pytest.mark.parametrize(
    ("statement", "error"),
    [
        ("UPDATE obs.fish SET sample = '9'", "ForeignKeyViolation"),
        ("UPDATE obs.fish SET species = 'Nullus'", "ForeignKeyViolation"),
        ("UPDATE obs.fish SET maturity_scale = 'none', maturity_stage = '1'", "ForeignKeyViolation"),
        ("UPDATE obs.fish SET load_id = 99", "ForeignKeyViolation"),
        ("UPDATE obs.samples SET landing = 'L1'", "ForeignKeyViolation"),
        ("UPDATE obs.samples SET sample = '3' WHERE sample = '1'", "ForeignKeyViolation"),
        ("DELETE FROM obs.samples", "ForeignKeyViolation"),
        ("DELETE FROM ref.species", "ForeignKeyViolation"),
        (
            "INSERT INTO obs.fish (survey, sample, fish, species) VALUES ('s', '9', '1', 'Testus unus')",
            "ForeignKeyViolation",
        ),
        (
            "INSERT INTO obs.fish (survey, sample, fish, species) VALUES ('s', '1', '1', 'Testus unus')",
            "UniqueViolation",
        ),
        ("INSERT INTO obs.samples (survey, sample, revision) VALUES ('s', '3', 1)", "CheckViolation"),
        ("UPDATE obs.fish SET length_cm = -9", "CheckViolation"),
        ("UPDATE obs.fish SET weight_g = 'NaN'", "CheckViolation"),
        ("UPDATE obs.fish SET gonad_g = 21", "CheckViolation"),
        ("UPDATE obs.fish SET sex = 'female'", "CheckViolation"),
        ("TRUNCATE obs.fish", "FeatureNotSupported"),
    ],
)
def test_the_database_refuses(db, one_fish, statement, error):
    with pytest.raises(getattr(psycopg.errors, error)):
        db.execute(statement)


def test_a_sample_without_fish_can_be_deleted(db, one_fish):
    assert db.execute("DELETE FROM obs.samples WHERE sample = '2'").rowcount == 1


def test_an_optional_key_is_still_unique(db, one_fish):
    row = {"year": 2020, "species": "Testus unus", "category": "directed", "tonnes": 5}
    with pytest.raises(psycopg.errors.UniqueViolation):
        insert(db, "obs.annual_catch", [row, row])


def test_an_old_snapshot_cannot_orphan_a_fish_that_it_does_not_see(db, url, one_fish):
    with Database(url).connect() as other:
        other.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
        other.execute("SELECT FROM obs.fish")
        insert(db, "obs.fish", survey="s", sample="2", fish="1", species="Testus unus")
        with pytest.raises(psycopg.errors.SerializationFailure):
            other.execute("DELETE FROM obs.samples WHERE sample = '2'")


def test_the_models_work_as_an_orm(url, one_fish):
    with locked_connection(url) as connection, Session(connection) as session:
        session.add(Sample(survey="s", sample="3"))
        session.flush()
        assert session.scalars(sa.select(Sample.sample).order_by(Sample.sample)).all() == ["1", "2", "3"]
        assert session.get(Fish, ("s", "1", "1")).weight_g == 20
