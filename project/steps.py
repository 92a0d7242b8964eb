"""What `apply` did with each entry of a project file, or in a dry run would do."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from ..database.errors import PilchardError

if TYPE_CHECKING:
    from ..calculations.engine.runner import Outcome
    from ..loaders import Report


@dataclass(frozen=True)
class Step:
    what: Literal["load", "calculation"]
    name: str
    """A load's paths, or a calculation's name."""
    action: Literal["load", "run", "skip", "fail"]
    reason: str
    report: "Report | None" = None
    outcome: "Outcome | None" = None


@dataclass
class Applied:
    dry_run: bool
    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Where the database still differs from the file, such as in calculations that the file does not list."""

    @property
    def changes(self) -> list[Step]:
        """The steps that changed the database, or in a dry run would."""
        return [step for step in self.steps if step.action in ("load", "run")]


class ApplyFailed(PilchardError):
    """Some steps failed. `applied` holds them all, and what the others stored is kept."""

    def __init__(self, applied: Applied) -> None:
        failed = [step for step in applied.steps if step.action == "fail"]
        super().__init__("\n".join(f"{step.name}: {step.reason}" for step in failed))
        self.applied = applied
