"""The report's chapters, and the methods in each."""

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


def arrange(runs: list[Run]) -> dict[str, list[tuple[Subject, Run]]]:
    """Return the runs by chapter, in the report's order. A method that has no subject still gets its section."""
    known = {subject.method for subjects in CHAPTERS.values() for subject in subjects}
    others = [Subject(method, method) for method in sorted({run.method for run in runs} - known)]
    chapters = {
        title: [(subject, run) for subject in subjects for run in runs if run.method == subject.method]
        for title, subjects in {**CHAPTERS, "Other calculations": others}.items()
    }
    return {title: members for title, members in chapters.items() if members}
