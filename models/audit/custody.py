"""What custodians have withdrawn: loads that were undone, and calculations and runs that were retired."""

import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from ..base import refers
from ..columns import column, key
from .provenance import Audit, actor, now, revision, serial


class Undo(Audit):
    """A load whose changes were reversed. Its file and its record stay."""

    __tablename__ = "undos"
    __refers__ = (refers("audit.loads", "load_id"),)

    load_id: Mapped[int] = key("The load.")
    revision: Mapped[int] = revision(
        "The revision that reversed it.", server_default=sa.text("audit.current_revision()")
    )
    reason: Mapped[str] = column("Why.")
    undone_at: Mapped[datetime.datetime] = now("When.")
    undone_by: Mapped[str] = actor("Who")


class Retirement(Audit):
    """A stored calculation, or one run of it, taken out of the views of current results."""

    __tablename__ = "retirements"
    __refers__ = (refers("audit.calculations", "calculation"), refers("audit.runs", "run_id"))

    retirement_id: Mapped[int] = serial("Number of the retirement.")
    calculation: Mapped[str] = column("The stored calculation.")
    run_id: Mapped[int | None] = column("The run; NULL if the whole calculation was retired.")
    reason: Mapped[str | None] = column("Why.")
    retired_at: Mapped[datetime.datetime] = now("When.")
    retired_by: Mapped[str] = actor("Who")
