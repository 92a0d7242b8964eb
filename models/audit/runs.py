"""Stored calculations, their runs, and what each run read."""

import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from ..base import refers
from ..columns import column, key
from .provenance import Audit, actor, now, revision, serial

OF_RUN = refers("audit.runs", "run_id")


class Calculation(Audit):
    """A stored calculation. Its parameters and results are those of its latest successful run."""

    __tablename__ = "calculations"

    calculation: Mapped[str] = key("Its name.")
    method: Mapped[str] = column("Its method.")
    created_at: Mapped[datetime.datetime] = now("When it was first stored.")
    retired_at: Mapped[datetime.datetime | None] = column("When it was retired; NULL while it is in use.")


class Run(Audit):
    """One run of a stored calculation."""

    __tablename__ = "runs"
    __refers__ = (refers("audit.calculations", "calculation"),)
    __indexes__ = (("calculation", "run_id"),)

    run_id: Mapped[int] = serial("Number of the run.")
    calculation: Mapped[str] = column("The stored calculation.")
    parameters: Mapped[dict[str, Any]] = column("Every parameter, defaults and seed included.")
    given: Mapped[list[str]] = column("The parameters that were given, not defaulted.", sa.ARRAY(sa.Text))
    code_version: Mapped[str] = column("Version of Pilchard, and a digest of its calculation code.")
    revision: Mapped[int] = revision("The revision of the inputs that it read.")
    status: Mapped[str] = column("Whether it finished.", choices=("ok", "failed"))
    error: Mapped[str | None] = column("Why it failed.")
    is_simulated: Mapped[bool] = column("Whether any of its inputs were loaded as simulated.", default=False)
    started_at: Mapped[datetime.datetime] = column("When it began.")
    finished_at: Mapped[datetime.datetime] = now("When it ended.")
    run_by: Mapped[str] = actor("Who ran it")


class RunInput(Audit):
    """A part of the inputs that a run rests on, directly or through another calculation."""

    __tablename__ = "run_inputs"
    __refers__ = (OF_RUN,)

    run_id: Mapped[int] = key("The run.")
    table_name: Mapped[str] = key("The table, with its schema.")
    scope: Mapped[str | None] = key("The part of it, usually a species; NULL for all of it.")
    revision: Mapped[int] = revision("The revision that was read.")


class RunSource(Audit):
    """An earlier run whose results a run rests on."""

    __tablename__ = "run_sources"
    __refers__ = (OF_RUN, refers("audit.runs", source_run_id="run_id"))

    run_id: Mapped[int] = key("The run.")
    source_run_id: Mapped[int] = key("The run that it rests on.")
    is_direct: Mapped[bool] = column("Whether it read those results itself, not through a third run.")


class RunLoad(Audit):
    """A load whose rows a run read."""

    __tablename__ = "run_loads"
    __refers__ = (OF_RUN, refers("audit.loads", "load_id"))

    run_id: Mapped[int] = key("The run.")
    load_id: Mapped[int] = key("The load.")


class RunGroup(Audit):
    """A group of a run, such as a survey or a year. A refresh reuses groups whose inputs are unchanged."""

    __tablename__ = "run_groups"
    __refers__ = (OF_RUN, refers("audit.runs", stored_run_id="run_id"))

    run_id: Mapped[int] = key("The run.")
    group_id: Mapped[int] = key("A digest of the group's key.", sa.BigInteger)
    label: Mapped[str] = column("The group's key, in words.")
    digest: Mapped[str] = column("A digest of the group's data, the parameters and the code.")
    is_reused: Mapped[bool] = column("Whether its results were copied from the run before.")
    stored_run_id: Mapped[int | None] = column(
        "The earlier run that holds a reused group's rows in the largest tables of results; NULL if this run does."
    )


class RunNote(Audit):
    """A warning from a run, such as rows that it left out."""

    __tablename__ = "run_notes"
    __refers__ = (OF_RUN,)
    __indexes__ = (("run_id",),)

    note_id: Mapped[int] = serial("Number of the note.", sa.BigInteger)
    run_id: Mapped[int] = column("The run.")
    group_id: Mapped[int | None] = column("The group; NULL for the whole run.", sa.BigInteger)
    message: Mapped[str] = column("The warning.")


class Publication(Audit):
    """A run marked as published. It stays in the `_published` views, whatever is run later."""

    __tablename__ = "publications"
    __refers__ = (OF_RUN,)

    run_id: Mapped[int] = key("The run.")
    citation: Mapped[str] = column("Where it was published, or how to cite it.")
    published_at: Mapped[datetime.datetime] = now("When it was marked.")
    published_by: Mapped[str] = actor("Who marked it")
