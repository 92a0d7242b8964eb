"""Loads and calculations that go on while a page shows their progress."""

import contextlib
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import psycopg

from ..api import Pilchard
from ..database.failures import message_of


class _Cancelled(BaseException):
    """It is no Exception, so that nothing on its way up records it as a failure."""


@dataclass(eq=False)
class Job:
    title: str
    step: str = "Starting"
    result: Any = None
    error: Exception | None = None
    is_cancelled: bool = False
    ended: threading.Event = field(default_factory=threading.Event)
    _process: int | None = None

    def progress(self, step: str) -> None:
        if self.is_cancelled:
            raise _Cancelled
        self.step = step

    def start(self, db: Pilchard, work: "Callable[[Pilchard, Job], Any]") -> None:
        """Do the work in a thread, and close the database after it."""
        self._process = db.connection.info.backend_pid

        def run() -> None:
            try:
                self.result = work(db, self)
            except _Cancelled:
                pass
            except Exception as error:
                self.error = error
            finally:
                self._process = None
                with contextlib.suppress(psycopg.Error):
                    db.close()
                self.ended.set()

        threading.Thread(target=run, daemon=True).start()

    def cancel(self, db: Pilchard) -> None:
        """End the job's session, which rolls back whatever it had not committed."""
        if process := self._process:
            self.is_cancelled = True
            db.connection.execute("SELECT pg_terminate_backend(%s)", [process])

    @property
    def failure(self) -> str:
        return message_of(self.error) if self.error else ""
