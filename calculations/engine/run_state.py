"""The standing of calculations and runs: listing them, publishing a run, and retiring either."""

from typing import Any

from ...database.custody.history import required
from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import rows, scalar
from . import chains, official
from .provenance import find_run, successful_run

Row = dict[str, Any]


def list_runs(connection: Connection, calculation: str | None = None) -> list[Row]:
    """Every run, or those of one calculation. Each is current, superseded, retired or failed."""
    found = rows(
        connection,
        """SELECT s.*, CASE WHEN status = 'failed' THEN 'failed'
                            WHEN is_current THEN 'current'
                            WHEN retired_at IS NOT NULL
                                 OR EXISTS (SELECT FROM audit.retirements r WHERE r.run_id = s.run_id) THEN 'retired'
                            ELSE 'superseded' END AS standing
           FROM audit.run_states s JOIN audit.calculations USING (calculation)
           WHERE calculation = coalesce(%s, calculation) ORDER BY run_id""",
        [calculation],
    )
    if calculation is not None and not found:
        raise PilchardError(f"There is no calculation {calculation!r}. `pilchard runs` lists them all.")
    return found


def publish(connection: Connection, run: int | str, citation: str) -> Row:
    """Marks a run as published, for good. A stale run must be given by its number, not its calculation's name."""
    found, citation = successful_run(connection, run), required(citation, "--citation")
    run_id = found["run_id"]
    if found["citation"]:
        raise PilchardError(f"Run {run_id} is published already, as: {found['citation']}")
    if (found["is_stale"] or not found["is_current"]) and str(run) != str(run_id):
        raise PilchardError(
            f"Run {run_id} of {found['calculation']!r} is {'stale' if found['is_stale'] else 'retired'}, and "
            f"publishing cannot be taken back. Bring it up to date first, or give its number: publish {run_id}."
        )
    connection.execute(
        "INSERT INTO audit.publications (run_id, citation) VALUES (%s, %s)", [run_id, citation]
    )
    return found


def retire_calculation(connection: Connection, name: str, reason: str) -> None:
    """Takes a calculation out of the views and out of `refresh`. Its runs are kept, and `calc` brings it back."""
    reason = required(reason)
    with chains.sole_runner(connection, name):
        state = scalar(
            connection, "SELECT state FROM audit.calculation_states WHERE calculation = %s", [name]
        )
        if state is None:
            raise PilchardError(f"There is no calculation {name!r}. To retire one run, give --run NUMBER.")
        if state == "retired":
            raise PilchardError(f"The calculation {name!r} is retired already.")
        if users := [user for user, sources in chains.in_order(connection).items() if name in sources]:
            raise PilchardError(
                f"Nothing was retired, because other calculations rest on {name!r}: {', '.join(users)}. "
                "Retire them first, or run them on another."
            )
        _retire(connection, name, None, reason)


def retire_run(connection: Connection, run_id: int, reason: str) -> Row:
    """Withdraws a run. Gives the run that the views show afterwards: the latest good one that is left."""
    name, reason = successful_run(connection, run_id)["calculation"], required(reason)
    with chains.sole_runner(connection, name):
        left = [
            r["run_id"] for r in list_runs(connection, name) if r["standing"] in ("current", "superseded")
        ]
        if run_id not in left:
            raise PilchardError(f"Run {run_id} is retired already.")
        if len(left) == 1:
            raise PilchardError(
                f"Run {run_id} is the only good run of {name!r}. Retire the calculation, by name."
            )
        _retire(connection, name, run_id, reason)
    return find_run(connection, max(set(left) - {run_id}))


def _retire(connection: Connection, name: str, run_id: int | None, reason: str) -> None:
    with connection.transaction():
        connection.execute(official.READ_COMMITTED)
        connection.execute(
            "INSERT INTO audit.retirements (calculation, run_id, reason) VALUES (%s, %s, %s)",
            [name, run_id, reason],
        )
