"""Whatever is changed in the demo, a calculation that stays fresh still reads the same frames.

Every method must be in the demo, so a new one is covered. Set PILCHARD_TEST_CHANGES for a longer search.
"""

import os
import random

import psycopg
import sqlalchemy as sa

from pilchard.calculations.engine.parameters import stored_parameters
from pilchard.calculations.engine.refresh import stale_calculations
from pilchard.calculations.engine.registry import find_method, method_names
from pilchard.calculations.engine.source import Source
from pilchard.database.connection import Database
from pilchard.database.statements import rows, scalar, scalars
from pilchard.models import Observation, tracked_models

CHANGES_PER_TABLE = int(os.environ.get("PILCHARD_TEST_CHANGES", "2"))


def other_values(table, column):
    """SQL for values that the column might take in place of its own."""
    name = f'"{column.name}"'
    yield f"(SELECT o.{name} FROM {table} o WHERE o.{name} <> t.{name} LIMIT 1)"
    if column.nullable:
        yield "NULL"
    if isinstance(column.type, sa.Double | sa.Integer):
        yield f"coalesce({name}, 0) + 1"
    elif isinstance(column.type, sa.Boolean):
        yield f"{name} IS NOT TRUE"
    elif isinstance(column.type, sa.Date | sa.DateTime):
        yield f"{name} + interval '200 days 5 hours'"
    elif isinstance(column.type, sa.String):
        yield f"{name} || 'x'"


def changes(db, model, rng):
    """Statements that each change one row, in a random order that takes each kind of change in turn."""
    table, columns = model.table().fullname, model.data_columns()
    size = scalar(db, f"SELECT count(*) FROM {table}")
    names = ", ".join(f'"{c.name}"' for c in columns)
    keys = ", ".join(f'"{name}"' for name in model.key_columns())
    kinds = ["update", "update", "insert", "delete", *["exclude"] * issubclass(model, Observation)]
    for _ in range(4 * CHANGES_PER_TABLE if size else 0):
        for kind in rng.sample(kinds, len(kinds)):
            row = f"t.ctid = (SELECT ctid FROM {table} ORDER BY {keys} OFFSET {rng.randrange(size)} LIMIT 1)"
            column = rng.choice([c for c in columns if kind != "insert" or c.name in model.key_columns()])
            value = rng.choice(list(other_values(table, column)))
            copy = ", ".join(value if c is column else f'"{c.name}"' for c in columns)
            yield {
                "update": f'UPDATE {table} t SET "{column.name}" = {value} WHERE {row}',
                "insert": f"INSERT INTO {table} ({names}) SELECT {copy} FROM {table} t WHERE {row}",
                "delete": f"DELETE FROM {table} t WHERE {row}",
                "exclude": f"UPDATE {table} t SET excluded = 'doubtful' WHERE {row}",
            }[kind]


def read(db, run):
    """The run's frames as the data now stand, and the tables that PostgreSQL opened for them."""
    method = find_method(run["method"])
    with db.transaction(force_rollback=True):
        parameters = stored_parameters(method.parameters, run["parameters"], run["given"])
        source = Source(db)
        frames = method.read(source, parameters)
        for key, parts in list(method.split(frames, parameters)) if method.by_group else ():
            more = method.by_group.read(source, parts, parameters, key)
            frames = frames | {f"{name} {key}": rows for name, rows in more.items()}
        opened = "SELECT relation::regclass::text FROM pg_locks WHERE pid = pg_backend_pid()"
        return frames, set(scalars(db, opened))


def stale_after(db, model, rng):
    """Some changes that the table accepts, each with the calculations that it makes stale."""
    found = {}
    for statement in changes(db, model, rng):
        try:
            with db.transaction(force_rollback=True):
                db.execute(statement)
                found[statement] = stale_calculations(db)
        except (psycopg.IntegrityError, psycopg.DataError):
            continue
        if len(found) == CHANGES_PER_TABLE:
            break
    return found


def test_no_change_leaves_a_calculation_fresh_that_would_read_something_else(demo):
    with Database(demo.url).connect() as db:
        runs = rows(db, "SELECT * FROM audit.run_states WHERE is_current AND NOT is_stale ORDER BY run_id")
        assert {run["method"] for run in runs} == set(method_names())
        rng = random.Random(1)
        tried = {model.table().fullname: stale_after(db, model, rng) for model in tracked_models()}
        checked = 0
        for run in runs:
            before, opened = read(db, run)
            harmless = [
                statement
                for table in tried
                for statement, stale in tried[table].items()
                if table in opened and run["calculation"] not in stale
            ]
            # All together, so that each calculation is read only twice.
            with db.transaction(force_rollback=True):
                made = [statement for statement in harmless if leaves_fresh(db, statement, run)]
                after = read(db, run)[0] if made else before
            assert before.keys() == after.keys()
            differing = [name for name in before if not before[name].equals(after[name])]
            assert not differing, (run["calculation"], made)
            checked += len(made)
        assert checked > len(runs)


def leaves_fresh(db, statement, run):
    """Makes the change, unless after the earlier ones it is refused or makes the run stale."""
    try:
        with db.transaction():
            db.execute(statement)
            if run["calculation"] not in stale_calculations(db):
                return True
            raise psycopg.Rollback
    except (psycopg.IntegrityError, psycopg.DataError):
        pass
    return False
