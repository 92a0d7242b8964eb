"""Bringing a database to a project file: its loads in order, and then its calculations."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from ..calculations.engine.chains import direct_sources
from ..calculations.engine.refresh import Failure, refresh, stale_calculations
from ..calculations.engine.runner import calculate
from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.statements import rows
from ..loaders import load
from . import calculations
from .file import FILE_NAME, CalculationEntry, Project, read_project
from .loads import PlannedLoad, earlier_loads, pending_files, plan_load
from .steps import Applied, ApplyFailed, Step

Progress = Callable[[str], None]


def apply(
    connection: Connection,
    path: Path,
    *,
    dry_run: bool = False,
    reason: str | None = None,
    progress: Progress = lambda message: None,
) -> Applied:
    """Load the files that are new, and run the calculations that are new, changed or stale. Nothing is removed.

    With a `reason`, a file that has changed since it was loaded corrects its earlier version. A load that is
    refused stops everything after it. A calculation that fails stops no other. Either raises `ApplyFailed`.
    """
    if reason is not None and not reason.strip():
        raise PilchardError("The reason is empty. It is kept with the old values, so say what was corrected.")
    path = path / FILE_NAME if path.is_dir() else path
    project = read_project(path)
    loads = _checked(project, path)
    applied = Applied(dry_run)
    listed = {file.sha256 for planned in loads for file in planned.files}
    for planned in loads:
        applied.steps.append(_load(connection, planned, listed, applied, reason, progress))
        applied.notes += [
            f"{name} was not loaded, because it is named after no kind." for name in planned.skipped
        ]
        if applied.steps[-1].action == "fail":
            raise ApplyFailed(applied)
    entries = calculations.in_order(project.calculation)
    for entry in entries:
        applied.steps += _calculate(connection, entry, applied, progress)
    if not dry_run:
        applied.steps += _settle(connection, entries, applied, progress)
    applied.notes += _differences(connection, entries)
    if any(step.action == "fail" for step in applied.steps):
        raise ApplyFailed(applied)
    return applied


def _checked(project: Project, path: Path) -> list[PlannedLoad]:
    """Return the loads with their files, or refuse the project before anything is stored."""
    loads, problems = [], []
    for entry in (*project.load, *project.calculation):
        try:
            if isinstance(entry, CalculationEntry):
                calculations.checked(entry)
            else:
                loads.append(plan_load(entry, path.parent))
        except PilchardError as error:
            name = entry.name if isinstance(entry, CalculationEntry) else entry.label
            problems.append(f"{name}: {error}".replace("\n", "\n  "))
    if problems:
        raise PilchardError("\n  ".join([f"{path} was refused, and nothing was done:", *problems]))
    return loads


def _load(
    connection: Connection,
    planned: PlannedLoad,
    listed: set[str],
    applied: Applied,
    reason: str | None,
    progress: Progress,
) -> Step:
    entry, options = planned.entry, planned.options
    if not (pending := pending_files(connection, planned, listed)):
        return Step("load", entry.label, "skip", "it is loaded already")
    files = ", ".join(file.name for file in pending) if len(pending) < 4 else f"{len(pending)} files"
    if applied.dry_run and applied.changes:
        return Step("load", entry.label, "load", f"{files}: to be checked after the loads above")
    was_loaded = any(earlier_loads(connection, file) for file in pending)
    if reason and was_loaded:
        options = options | {"replace": True, "reason": reason}
    try:
        report = load(
            connection,
            [file.path for file in pending],
            entry.kind,
            dry_run=applied.dry_run,
            progress=lambda at: progress(f"{entry.label}: {at}"),
            waiting=progress,
            **options,
        )
    except PilchardError as error:
        remedy = "\nIf a file has been corrected since it was loaded, give `pilchard apply --reason TEXT`."
        return Step(
            "load", entry.label, "fail", str(error) + remedy * (was_loaded and not options["replace"])
        )
    counts = [counts for file in report.files for counts in file.counts.values()]
    totals = {name: sum(getattr(each, name) for each in counts) for name in ("added", "changed", "removed")}
    if not any(totals.values()):
        return Step("load", entry.label, "skip", "its rows are stored already")
    rows_ = ", ".join(f"{number:,} row(s) {name}" for name, number in totals.items() if number)
    return Step("load", entry.label, "load", f"{files}: {rows_}", report=report)


def _calculate(
    connection: Connection, entry: CalculationEntry, applied: Applied, progress: Progress
) -> Iterator[Step]:
    step = Step("calculation", entry.name, "run", "")
    loads_to_come = applied.dry_run and any(done.what == "load" for done in applied.changes)
    try:
        reason = calculations.reason_to_run(connection, entry, new_species=loads_to_come)
        if reason is None and applied.dry_run:
            sources = direct_sources(connection)[entry.name]
            if earlier := [done.name for done in applied.changes if done.name in sources]:
                reason = f"it rests on {earlier[0]}"
            elif loads_to_come:
                reason = "only if the loads change its inputs"
        if reason is None:
            yield replace(step, action="skip", reason="nothing has changed")
        elif applied.dry_run:
            yield replace(step, reason=reason)
        elif reason == calculations.STALE:
            yield from _refresh(connection, [entry.name], progress)
        else:
            progress(entry.name)
            outcome = calculate(
                connection,
                entry.method,
                entry.parameters,
                entry.name,
                lambda at: progress(f"{entry.name} {at}"),
                trial=entry.trial,
            )
            yield replace(step, reason=reason, outcome=outcome)
    except PilchardError as error:
        yield replace(step, action="fail", reason=str(error))


def _refresh(connection: Connection, names: list[str], progress: Progress) -> Iterator[Step]:
    for done in refresh(connection, names, progress=progress):
        if isinstance(done, Failure):
            yield Step("calculation", done.calculation, "fail", done.reason)
        else:
            yield Step("calculation", done.calculation, "run", calculations.STALE, outcome=done)


def _settle(
    connection: Connection, entries: list[CalculationEntry], applied: Applied, progress: Progress
) -> list[Step]:
    """Rerun what a later calculation has made stale, so that a second `apply` has nothing to do."""
    failed = {step.name for step in applied.steps if step.action == "fail"}
    stale = stale_calculations(connection) & {entry.name for entry in entries}
    return list(_refresh(connection, sorted(stale), progress)) if stale and not failed else []


def _differences(connection: Connection, entries: list[CalculationEntry]) -> Iterator[str]:
    query = "SELECT calculation, is_official FROM audit.run_states WHERE is_current ORDER BY 1"
    is_official = {row["calculation"]: row["is_official"] for row in rows(connection, query)}
    if others := sorted(is_official.keys() - {entry.name for entry in entries}):
        yield f"These stored calculations are not in the file, and were left in place: {', '.join(others)}."
    if trials := [
        entry.name for entry in entries if not entry.trial and not is_official.get(entry.name, True)
    ]:
        yield (
            f"These are trials, because each overlaps an official calculation or rests on a trial: "
            f"{', '.join(trials)}. Mark each with trial = true, or choose it with `pilchard official NAME`."
        )
