"""Drafting migrations from the models, with the checks, triggers and views that Alembic overlooks."""

import io
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic.autogenerate import produce_migrations
from alembic.operations import Operations, ops
from alembic.runtime.migration import MigrationContext

from ... import plugins
from ...models.base import SCHEMAS, Base, models
from ...models.wiring import wiring
from ..errors import PilchardError
from .migrate import locked_connection


def comparison(plugin: plugins.Installed | None = None) -> dict[str, Any]:
    """Return Alembic's settings for comparing one plug-in's tables with their models, or else our own tables."""
    theirs = tuple(f"{name}_" for name in ([plugin.name] if plugin else plugins.installed()))
    tables = {model.table().name for model in models() if plugins.owner_of(model.__module__) is None}

    def is_compared(item: Any, name: str | None, type_: str, *others: Any) -> bool:
        return type_ != "table" or (name not in tables and str(name).startswith(theirs)) == bool(plugin)

    return {
        "include_schemas": True,
        "include_name": lambda name, type_, parents: type_ != "schema" or name in SCHEMAS,
        "include_object": is_compared,
        "version_table_schema": "public",
    }


def draft_for_plugin(url: str, name: str) -> str:
    """Return the SQL that would bring a database's tables to a plug-in's models."""
    if (plugin := plugins.installed().get(name)) is None:
        known = ", ".join(plugins.installed()) or "none"
        raise PilchardError(f"No plug-in named {name!r} is installed. The installed ones are: {known}.")
    settings = comparison(plugin)
    if name in plugins.faults:
        raise PilchardError(f"The plug-in {name!r} cannot be used. {plugins.faults[name]}")
    with locked_connection(url) as connection:
        context = MigrationContext.configure(connection, opts=settings)
        script = produce_migrations(context, Base.metadata)
        complete(context, None, [script])
    if script.upgrade_ops is None or script.upgrade_ops.is_empty():
        raise PilchardError(f"This database already has the tables that the models of {name!r} declare.")
    text = io.StringIO()
    options = {"as_sql": True, "output_buffer": text}
    writer = Operations(
        MigrationContext.configure(url="postgresql://", dialect_opts={"paramstyle": "named"}, opts=options)
    )
    for step in script.upgrade_ops.ops:
        for operation in step.ops if isinstance(step, ops.OpContainer) else [step]:
            writer.invoke(operation)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines() if line.strip())


def complete(context: MigrationContext, revision: Any, scripts: list[ops.MigrationScript]) -> None:
    """Add to the drafted migration what each new or altered table still needs."""
    draft = scripts[0].upgrade_ops
    assert draft is not None and context.connection is not None
    created = {_table(op) for op in draft.ops if isinstance(op, ops.CreateTableOp)}
    altered = {_table(op) for op in draft.ops if isinstance(op, ops.ModifyTableOps)} - created
    stored = set(context.connection.scalars(sa.text("SELECT conname FROM pg_constraint")))
    for model in models():
        if model.storage().fullname in altered:
            draft.ops += _missing_checks(model, stored)
        if model.storage().fullname in created | altered:
            draft.ops += [ops.ExecuteSQLOp(statement) for statement in wiring(model)]


def _table(op: ops.CreateTableOp | ops.ModifyTableOps) -> str:
    return f"{op.schema}.{op.table_name}"


def _missing_checks(model: type[Base], stored: set[str]) -> Iterator[ops.ExecuteSQLOp]:
    for check in sorted(model.storage().constraints, key=lambda constraint: str(constraint.name)):
        if isinstance(check, sa.CheckConstraint) and check.name not in stored:
            yield ops.ExecuteSQLOp(
                f"ALTER TABLE {model.storage().fullname} ADD CONSTRAINT {check.name} CHECK ({check.sqltext})"
            )
