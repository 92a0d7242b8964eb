"""What every page is given: the request, a connection of its own, and the means to answer."""

import datetime
import json
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import psycopg
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from .. import api
from ..database.errors import PilchardError
from ..database.failures import message_of
from ..reports import previews
from ..reports.page import environment
from .jobs import Job
from .uploads import Upload

TEMPLATES = Path(__file__).parent / "templates"
_QUICK_JOB_S = 0.4


def shown(value: Any) -> str:
    """Return a stored value for people to read, with numbers to six significant figures."""
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "no"}[value]
    if isinstance(value, float | Decimal):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{float(value):.6g}"
    if isinstance(value, datetime.datetime):
        return value.strftime("%Y-%m-%d %H:%M %Z").strip()
    return (
        json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, dict | list) else str(value)
    )


class Workbench:
    """What lasts from one request to the next. Uploads lie in a temporary folder until the server stops."""

    def __init__(self, location: str | None, token: str, folder: Path, upload_bytes: int) -> None:
        self.location, self.root, self.folder, self.upload_bytes = location, f"/{token}", folder, upload_bytes
        self.uploads: list[Upload] = []
        self.jobs: list[Job] = []
        self.templates = environment(TEMPLATES)
        self.templates.filters["shown"] = shown
        self.templates.globals.update(
            url=self.url,
            previews=previews,
            upload_bytes=upload_bytes,
            run_link=lambda run: self.url(
                f"runs/{run.run_id or run.last_run_id}" if run.calculation else "loads"
            ),
        )

    def url(self, path: str = "", /, **query: Any) -> str:
        return f"{self.root}/{path}" + f"?{urlencode(query)}" * bool(query)

    def connect(self) -> api.Pilchard:
        return api.connect(self.location, warn=False)


@dataclass
class Visit:
    workbench: Workbench
    request: Request
    db: api.Pilchard
    form: FormData = field(default_factory=FormData)

    def text(self, name: str) -> str:
        """Return a field of the form, or else of the address's query."""
        value = self.form.get(name, self.request.query_params.get(name, ""))
        return value if isinstance(value, str) else ""

    def number(self, name: str, default: int = 0) -> int:
        return int(text) if (text := self.text(name)).isdecimal() and len(text) < 10 else default

    def texts(self, prefix: str) -> dict[str, str]:
        """Return the fields whose names have a prefix, without it."""
        names = [name for name in (*self.request.query_params, *self.form) if name.startswith(prefix)]
        return {name.removeprefix(prefix): self.text(name) for name in names}

    def page(self, template: str, /, status: int = 200, **values: Any) -> Response:
        found = self.workbench.templates.get_template(f"{template}.html")
        return HTMLResponse(found.render(values, database=str(self.db.database)), status)

    def go_to(self, path: str, /, **query: Any) -> Response:
        return RedirectResponse(self.workbench.url(path, **query), 303)

    def download(self, name: str, write: Callable[[Path], object]) -> Response:
        """Send the file that `write` makes, as an attachment."""
        folder = tempfile.TemporaryDirectory(dir=self.workbench.folder)
        write(path := Path(folder.name, "download"))
        return FileResponse(
            path,
            media_type="application/octet-stream",
            filename=name,
            background=BackgroundTask(folder.cleanup),
        )

    def start(self, title: str, work: Callable[[api.Pilchard, Job], Any]) -> Response:
        """Start a job and go to its page. The job goes on if the tab is closed."""
        self.workbench.jobs.append(job := Job(title))
        number = self.workbench.jobs.index(job)
        job.start(self.workbench.connect(), work)
        job.ended.wait(_QUICK_JOB_S)
        return self.go_to(f"jobs/{number}")


def route(path: str, answer: Callable[..., Response], *methods: str) -> Route:
    """Return a route that calls `answer` in a thread, with a visit and the path's parameters."""

    def visit(request: Request, form: FormData) -> Response:
        workbench: Workbench = request.app.state.workbench
        try:
            with workbench.connect() as db:
                return answer(Visit(workbench, request, db, form), **request.path_params)
        except Exception as error:
            if os.environ.get("PILCHARD_DEBUG") and not isinstance(error, PilchardError | psycopg.Error):
                raise
            is_denied = isinstance(error.__cause__ or error, psycopg.errors.InsufficientPrivilege)
            status = 403 if is_denied else 400 if isinstance(error, PilchardError | psycopg.Error) else 500
            page = workbench.templates.get_template("refusal.html").render(
                message=message_of(error), database=""
            )
            return HTMLResponse(page, status)

    async def endpoint(request: Request) -> Response:
        async with request.form(max_fields=5000) as form:
            return await run_in_threadpool(visit, request, form)

    return Route(path, endpoint, methods=list(methods or ["GET"]))
