"""Completing a migration that Alembic has drafted, with the checks, triggers and views that it overlooks."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic.operations import ops
from alembic.runtime.migration import MigrationContext

from ...models.base import Base, models
from ...models.wiring import wiring


def complete(context: MigrationContext, revision: Any, scripts: list[ops.MigrationScript]) -> None:
    """Add to the drafted migration what each new or altered table still needs."""
    draft = scripts[0].upgrade_ops
    assert draft is not None and context.connection is not None
    created = {_table(op) for op in draft.ops if isinstance(op, ops.CreateTableOp)}
    altered = {_table(op) for op in draft.ops if isinstance(op, ops.ModifyTableOps)} - created
    stored = set(context.connection.scalars(sa.text("SELECT conname FROM pg_constraint")))
    for model in models():
        if model.table().fullname in altered:
            draft.ops += _missing_checks(model, stored)
        if model.table().fullname in created | altered:
            draft.ops += [ops.ExecuteSQLOp(statement) for statement in wiring(model)]


def _table(op: ops.CreateTableOp | ops.ModifyTableOps) -> str:
    return f"{op.schema}.{op.table_name}"


def _missing_checks(model: type[Base], stored: set[str]) -> Iterator[ops.ExecuteSQLOp]:
    for check in sorted(model.table().constraints, key=lambda constraint: str(constraint.name)):
        if isinstance(check, sa.CheckConstraint) and check.name not in stored:
            yield ops.ExecuteSQLOp(
                f"ALTER TABLE {model.table().fullname} ADD CONSTRAINT {check.name} CHECK ({check.sqltext})"
            )
