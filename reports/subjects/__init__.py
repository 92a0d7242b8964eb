"""The report's chapters, and the methods in each."""

from dataclasses import replace

from ... import plugins
from ..reading import Run
from ..subject import Subject
from . import aep, ages, assessment, catches, depm, fish, fishery, regression, transport

CHAPTERS = {
    "Stock assessment": assessment.SUBJECTS,
    "Daily egg production": depm.SUBJECTS,
    "Annual egg production": aep.SUBJECTS,
    "Fishery indicators": fishery.SUBJECTS,
    "Catches": catches.SUBJECTS,
    "Maturity, condition and parasites": fish.SUBJECTS,
    "Ages and growth": ages.SUBJECTS,
    "Egg transport": transport.SUBJECTS,
    "Regressions": regression.SUBJECTS,
}


def chapters() -> dict[str, list[Subject]]:
    """Return our chapters, and then one for each plug-in. Every method's subject is looked up here."""
    modules = {plugin.name: plugins.import_from(plugin, plugin.adds.report) for plugin in plugins.in_use()}
    return CHAPTERS | {f"Plug-in {name}": getattr(module, "SUBJECTS", []) for name, module in modules.items()}


def subjects() -> dict[str, Subject]:
    """Return the subject of each method that has one."""
    return {subject.method: subject for members in chapters().values() for subject in members}


def subject_of(method: str) -> Subject:
    """Return a method's subject. One that has none gets a bare subject, whose section shows its tables whole."""
    return subjects().get(method) or Subject(method, method)


def arrange(runs: list[Run]) -> dict[str, list[tuple[Subject, Run]]]:
    """Return the runs with their subjects, by chapter, in the report's order."""
    bare = [subject_of(method) for method in sorted({run.method for run in runs} - set(subjects()))]
    arranged = {
        title: [
            (subject, _in_view(subject, run))
            for subject in members
            for run in runs
            if run.method == subject.method
        ]
        for title, members in (chapters() | {"Other calculations": bare}).items()
    }
    return {title: members for title, members in arranged.items() if members}


def _in_view(subject: Subject, run: Run) -> Run:
    return replace(run, selection=replace(run.selection, years=None)) if subject.spans_years else run
