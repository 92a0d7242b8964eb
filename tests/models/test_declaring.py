"""Tables are declared only when they are needed, and nobody who asks for them all can tell."""

import subprocess
import sys

from pilchard.models.base import models, tracked_models


def in_new_process(script):
    return subprocess.run(
        [sys.executable, "-Pc", script], capture_output=True, text=True, check=True
    ).stdout.split()


def test_a_small_method_leaves_the_other_results_alone_until_all_are_asked_for():
    script = """
import sys, pilchard.calculations.engine.runner, pilchard.calculations.maturity.l50
from pilchard.models import Base
print("pilchard.models.results.depm" in sys.modules, "scipy" in sys.modules, len(Base.metadata.tables))"""
    assert in_new_process(script) == ["False", "False", str(len(models()))]


def test_a_first_query_finds_the_tables_that_its_foreign_keys_name():
    script = """
import sqlalchemy as sa
from pilchard.models import Survey
str(sa.select(Survey))
print(*(key.column.table.name for key in Survey.table().c.load_id.foreign_keys))"""
    assert in_new_process(script) == ["loads"]


def test_a_table_that_informs_another_is_declared_beside_it():
    pairs = [(model, model.__informs__.parent) for model in tracked_models() if model.__informs__]
    assert pairs
    assert [model for model, informed in pairs if model.__module__ != informed.__module__] == []
