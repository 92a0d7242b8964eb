"""Which calculations are official, and how few vessels a result may rest on."""

import datetime

from sqlalchemy.orm import Mapped

from ..base import refers
from ..columns import column
from .provenance import Audit, actor, now, serial


class RunCoverage(Audit):
    """A species, group of fish and year that a run has results for. Official runs of a method share none."""

    __tablename__ = "run_coverage"
    __refers__ = (refers("audit.runs", "run_id"),)
    __indexes__ = (("run_id",),)

    coverage_id: Mapped[int] = serial("Number of the row.")
    run_id: Mapped[int] = column("The run.")
    subject: Mapped[str] = column(
        "What was estimated, if the method has a choice: a regression's two series, or catch or survey."
    )
    species: Mapped[str] = column("The species, or all.")
    stock: Mapped[str] = column("The stock; all if the result is not split by stock; or unknown.")
    series: Mapped[str] = column("The survey series, or all.")
    survey: Mapped[str] = column("The survey, or all.")
    sex: Mapped[str] = column("F, M, all or unknown.")
    first_year: Mapped[int | None] = column("The first year covered; NULL if the result has no years.")
    year: Mapped[int | None] = column("The last year covered; NULL if the result has no years.")
    is_pooled: Mapped[bool] = column("Whether the result is pooled over years.")


class OfficialDecision(Audit):
    """A calculation becoming official, or ceasing to be. Each calculation's latest decision holds."""

    __tablename__ = "official_decisions"
    __refers__ = (refers("audit.calculations", "calculation"), refers("audit.runs", "run_id"))
    __indexes__ = (("calculation", "decision_id"),)

    decision_id: Mapped[int] = serial("Number of the decision.")
    calculation: Mapped[str] = column("The stored calculation.")
    decision: Mapped[str] = column(
        "official; trial, by someone's choice; overlap, a trial while it overlaps an official one; or retired.",
        choices=("official", "trial", "overlap", "retired"),
    )
    run_id: Mapped[int | None] = column("The new run, of any calculation, that led to it; NULL if none did.")
    decided_at: Mapped[datetime.datetime] = now("When.")
    decided_by: Mapped[str] = actor("Whose command led to it")


class VesselLimit(Audit):
    """A value given to the setting min_vessels. The latest holds, and with none it is 1."""

    __tablename__ = "vessel_limits"

    limit_id: Mapped[int] = serial("Number of the change.")
    min_vessels: Mapped[int] = column(
        "Results that rest on fewer vessels are withheld from roles without vessel-level data.", minimum=1
    )
    created_at: Mapped[datetime.datetime] = now("When it was set.")
    created_by: Mapped[str] = actor("Who set it")
