"""The pages for storing calculations, refreshing them, and following a job."""

from typing import Any

from starlette.responses import Response

from ..api import RefreshFailed
from ..calculations.engine import provenance
from ..calculations.engine.compare import result_rows, run_differences
from ..calculations.engine.forms import as_typed, form_fields, form_values
from ..calculations.engine.parameters import check_parameters
from ..calculations.engine.registry import find_method, method_help, method_summaries
from ..calculations.engine.runner import Outcome
from ..database.errors import PilchardError
from ..database.species import SpeciesNames, species_with_data
from .jobs import Job
from .uploads import Loaded
from .visits import Visit, route

MOST_ROWS = 100


def calculations(visit: Visit) -> Response:
    stored = visit.db.status().calculations
    causes = {
        row["calculation"]: provenance.trace(visit.db.connection, row["run_id"])
        for row in stored
        if row["is_stale"]
    }
    return visit.page("calculations", stored=stored, causes=causes, methods=method_summaries())


def form(visit: Visit, method: str) -> Response:
    model, connection = find_method(method).parameters, visit.db.connection
    texts, name, refusal = visit.texts("value:"), visit.text("name").strip(), ""
    if visit.request.method == "POST":
        values, is_trial = form_values(model, texts), bool(visit.text("trial"))
        try:
            check_parameters(model, values, SpeciesNames(connection))
        except PilchardError as error:
            refusal = str(error)
        else:
            return visit.start(
                f"Calculating {name or method}",
                lambda db, job: [
                    db.calc(method, values, name=name or None, trial=is_trial, progress=job.progress)
                ],
            )
    elif visit.number("like"):
        run = provenance.find_run(connection, visit.number("like"))
        texts, name = (
            {each: as_typed(run["parameters"].get(each)) for each in run["given"]},
            run["calculation"],
        )
    return visit.page(
        "method",
        400 if refusal else 200,
        method=method,
        help=method_help(method),
        fields=form_fields(model),
        texts=texts,
        name=name,
        is_trial=bool(visit.text("trial")),
        refusal=refusal,
        species=species_with_data(connection),
    )


def refresh(visit: Visit) -> Response:
    return visit.start("Refreshing", lambda db, job: db.refresh(progress=job.progress))


def make_official(visit: Visit) -> Response:
    return visit.page("official", decisions=visit.db.official(visit.text("name")))


def _job(visit: Visit, number: int) -> Job:
    if number >= len(visit.workbench.jobs):
        raise PilchardError("There is no such job. The server forgets its jobs when it stops.")
    return visit.workbench.jobs[number]


def _outcome(visit: Visit, outcome: Outcome) -> dict[str, Any]:
    connection, method = visit.db.connection, find_method(outcome.method)
    before, view = outcome.previous_run_id, method.writes[0]
    return {
        "outcome": outcome,
        "rows": result_rows(connection, view, outcome.run_id, method.show, limit=MOST_ROWS),
        "changes": run_differences(connection, view, before, outcome.run_id, method.show) if before else None,
        "notes": provenance.notes(connection, outcome.run_id),
    }


def job(visit: Visit, number: int) -> Response:
    found = _job(visit, number)
    is_running = not found.ended.is_set()
    result = (
        None
        if is_running
        else found.error.outcomes
        if isinstance(found.error, RefreshFailed)
        else found.result
    )
    return visit.page(
        "job",
        job=found,
        number=number,
        is_running=is_running,
        loaded=result if isinstance(result, Loaded) else None,
        runs=[_outcome(visit, each) for each in result] if isinstance(result, list) else None,
        stale=[] if is_running else visit.db.status().stale,
    )


def cancel(visit: Visit, number: int) -> Response:
    _job(visit, number).cancel(visit.db)
    return visit.go_to(f"jobs/{number}")


ROUTES = [
    route("/calculations", calculations),
    route("/methods/{method}", form, "GET", "POST"),
    route("/refresh", refresh, "POST"),
    route("/official", make_official, "POST"),
    route("/jobs/{number:int}", job),
    route("/jobs/{number:int}/cancel", cancel, "POST"),
]
