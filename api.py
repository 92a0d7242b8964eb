"""The front door: one object that loads, calculates and queries, as the commands do."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import psycopg

from .database.connection import Database
from .database.driver import Connection
from .database.errors import PilchardError, PilchardWarning
from .database.failures import explain
from .database.statements import snapshot
from .project.steps import ApplyFailed as ApplyFailed

if TYPE_CHECKING:
    import pandas as pd
    from sqlalchemy.orm import Session

    from .calculations.engine.runner import Outcome
    from .loaders import Report
    from .project.steps import Applied
    from .project.suggest import Suggestions

FilePath = str | os.PathLike[str]
Progress = Callable[[str], None]
Row = dict[str, Any]


@dataclass(frozen=True)
class Status:
    """What a database holds, as `pilchard status` shows it."""

    tables: list[Row]
    """Each table of inputs that has had rows: its `table_name`, `rows`, `loads` and `last_changed`."""
    calculations: list[Row]
    """The row of `audit.calculation_states` for each calculation in use."""
    withheld: list[str]
    """The tables that this role may not read."""

    @property
    def stale(self) -> list[str]:
        """The names of the calculations whose results are out of date."""
        return [row["calculation"] for row in self.calculations if row["is_stale"]]


class RefreshFailed(PilchardError):
    """Some calculations could not be rerun. `outcomes` holds the runs of those that could."""

    def __init__(self, reasons: Sequence[str], outcomes: "list[Outcome]") -> None:
        super().__init__("\n".join(reasons))
        self.outcomes = outcomes


def connect(location: FilePath | None = None, *, create: bool = False, warn: bool = True) -> "Pilchard":
    """Open a database: a folder, which is made on first use, or a `postgresql://` URL.

    The default is `PILCHARD_DATABASE`, and then the user's data folder. `create` makes the tables in an empty
    database on a server. With `warn`, the warnings of loads and runs are also raised as `PilchardWarning`.
    """
    if location is not None and not os.fspath(location).strip():
        raise PilchardError("The database's location is empty. Give a folder or a postgresql:// URL.")
    database = Database(location)
    with _explained():
        return Pilchard(database, database.connect(create=create), warn)


@contextmanager
def _explained() -> Iterator[None]:
    """Turn PostgreSQL's errors into refusals."""
    try:
        yield
    except psycopg.Error as error:
        raise PilchardError(explain(error)) from error


def _unwatched(message: str) -> None:
    """Ignore a message of progress."""


class Pilchard:
    """An open database, from `pilchard.connect`. Each method acts when it is called. Use one in each thread."""

    def __init__(self, database: Database, connection: Connection, warn: bool = True) -> None:
        self.database = database
        self.connection = connection
        self._warns = warn

    def __repr__(self) -> str:
        return f"<Pilchard database at {self.database}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. An embedded server keeps running for the next use."""
        self.connection.close()

    def load(
        self, source: "FilePath | Sequence[FilePath] | pd.DataFrame", kind: str | None = None, **options: Any
    ) -> "Report":
        """Load files, folders or a data frame, all or nothing, and return what was stored.

        The keywords are those of `pilchard.loaders.Options`, such as `profile`, `dry_run`, and `replace` with
        `reason`. A data frame needs its `kind` or a profile, and is kept as a Parquet file.
        """
        from .loaders import load
        from .loaders.problems import describe

        options.setdefault("waiting", lambda message: self._warn([message]))
        if isinstance(source, str | os.PathLike | Iterable) and not hasattr(source, "columns"):
            with _explained():
                report = load(self.connection, source, kind, **options)  # pyright: ignore[reportArgumentType]
        else:
            report = self._load_frame(source, kind, options)
        self._warn(line for file in report.files for line in describe(file._warnings, 5))
        self._warn(f"{name} was not loaded, because it is named after no kind." for name in report.skipped)
        return report

    def _load_frame(self, frame: Any, kind: str | None, options: dict[str, Any]) -> "Report":
        import pandas as pd

        from .loaders import load
        from .loaders.data_frames import as_file

        if not isinstance(frame, pd.DataFrame):
            raise PilchardError(f"Give files, folders or a pandas data frame, not a {type(frame).__name__}.")
        if kind is None and not options.get("profile"):
            raise PilchardError('Say what the data frame holds, as in db.load(frame, kind="fish").')
        if options.get("replace") and not options.get("replaces"):
            # A frame has no name that would mark it as the next version of an earlier one.
            options = options | {"keep_absent": True}
        with as_file(frame) as path, _explained():
            return load(self.connection, path, kind, **options)

    def calc(
        self,
        method: str,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        name: str | None = None,
        trial: bool = False,
        progress: Progress = _unwatched,
        **more: Any,
    ) -> "Outcome":
        """Store a calculation and run it. Its parameters come as keywords, or in a dictionary, or both.

        A `trial` stays out of the views in `analysis`. So does a calculation that overlaps an official one.
        """
        from .calculations.engine.runner import calculate

        with _explained():
            values = {**(parameters or {}), **more}
            outcome = calculate(self.connection, method, values, name, progress, trial=trial)
        self._warn_of_runs([outcome])
        self._warn(outcome.decisions[trial or outcome.is_official :])
        return outcome

    def official(self, name: str) -> list[str]:
        """Make a calculation official, and those that it overlaps trials. Return sentences that say what changed."""
        from .calculations.engine.official import make_official

        with _explained():
            return make_official(self.connection, name)

    def refresh(self, *names: str, force: bool = False, progress: Progress = _unwatched) -> "list[Outcome]":
        """Rerun the stale calculations, or the named ones and those that they rest on, and return the new runs.

        `force` reruns fresh ones too. If any fails, the others still run, and then `RefreshFailed` is raised.
        """
        from .calculations.engine.refresh import Failure, refresh

        with _explained():
            done = list(refresh(self.connection, names, force=force, progress=progress))
        outcomes = [outcome for outcome in done if not isinstance(outcome, Failure)]
        self._warn_of_runs(outcomes)
        self._warn(decision for outcome in outcomes for decision in outcome.decisions)
        if reasons := [outcome.reason for outcome in done if isinstance(outcome, Failure)]:
            raise RefreshFailed(reasons, outcomes)
        return outcomes

    def apply(
        self,
        project: FilePath = "pilchard.toml",
        *,
        dry_run: bool = False,
        reason: str | None = None,
        progress: Progress = _unwatched,
    ) -> "Applied":
        """Bring the database to a project file, and return a step for each of its loads and calculations.

        With a `reason`, a file that has changed since it was loaded corrects its earlier version. If a step
        fails, `ApplyFailed` is raised, and what the others stored is kept.
        """
        from .loaders.problems import describe
        from .project.apply import apply

        with _explained():
            applied = apply(self.connection, Path(project), dry_run=dry_run, reason=reason, progress=progress)
        files = [file for step in applied.steps if step.report for file in step.report.files]
        self._warn(line for file in files for line in describe(file._warnings, 5))
        self._warn_of_runs([step.outcome for step in applied.steps if step.outcome])
        self._warn(applied.notes)
        return applied

    def suggest(self) -> "Suggestions":
        """Return the calculations that the stored data allow, and what the others lack. `.text()` is a project file."""
        from .project.suggest import suggest

        with _explained():
            return suggest(self.connection)

    def sql(self, query: str, /, **values: Any) -> "pd.DataFrame":
        """Run one read-only query, and return its rows. A keyword gives the value of each `:name` in it.

        For a list of values, write `WHERE year = ANY(:years)`.
        """
        import pandas as pd

        from .database.placeholders import bind
        from .database.query import read_only

        with (
            _explained(),
            self.database.open() as connection,
            read_only(connection, bind(connection, query, values)) as answer,
        ):
            self._warn(filter(None, [answer.notice]))
            return pd.DataFrame.from_records(list(answer.rows), columns=answer.columns, coerce_float=True)

    def status(self) -> Status:
        """Return what is loaded, and the state of each calculation."""
        from .calculations.engine.provenance import calculation_states, hidden_tables, holdings

        with _explained(), snapshot(self.connection):
            return Status(
                holdings(self.connection), calculation_states(self.connection), hidden_tables(self.connection)
            )

    def session(self) -> "Session":
        """Return a SQLAlchemy session for the classes in `pilchard.models`. Use it in a `with` block."""
        from sqlalchemy.orm import Session

        from .database.engines import engine

        return Session(engine(self.database.open))

    def _warn_of_runs(self, outcomes: "Sequence[Outcome]") -> None:
        from .calculations.engine.provenance import notes

        for run in outcomes if self._warns else ():
            self._warn((f"{run.calculation}: {note}" for note in notes(self.connection, run.run_id)), depth=1)

    def _warn(self, messages: Iterable[str], depth: int = 0) -> None:
        for message in messages if self._warns else ():
            warnings.warn(message, PilchardWarning, stacklevel=3 + depth)
