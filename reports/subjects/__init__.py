"""The report's chapters, and the methods in each."""

from ... import plugins
from ..reading import Run
from ..subject import Subject
from . import aep, assessment, catches, depm, fish, fishery, regression, transport

CHAPTERS = {
    "Stock assessment": assessment.SUBJECTS,
    "Daily egg production": depm.SUBJECTS,
    "Annual egg production": aep.SUBJECTS,
    "Fishery indicators": fishery.SUBJECTS,
    "Catches": catches.SUBJECTS,
    "Maturity, condition and parasites": fish.SUBJECTS,
    "Egg transport": transport.SUBJECTS,
    "Regressions": regression.SUBJECTS,
}


def _chapters() -> dict[str, list[Subject]]:
    """Return our chapters, and then one for each plug-in that says what to show of its methods."""
    modules = {plugin.name: plugins.import_from(plugin, plugin.adds.report) for plugin in plugins.in_use()}
    return CHAPTERS | {f"Plug-in {name}": getattr(module, "SUBJECTS", []) for name, module in modules.items()}


def arrange(runs: list[Run]) -> dict[str, list[tuple[Subject, Run]]]:
    """Return the runs by chapter, in the report's order. A method that has no subject still gets its section."""
    known = {subject.method for subjects in _chapters().values() for subject in subjects}
    others = [Subject(method, method) for method in sorted({run.method for run in runs} - known)]
    chapters = {
        title: [(subject, run) for subject in subjects for run in runs if run.method == subject.method]
        for title, subjects in {**_chapters(), "Other calculations": others}.items()
    }
    return {title: members for title, members in chapters.items() if members}
