"""Serving the workbench on this machine's loopback address."""

import os
import secrets
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from ..database.errors import PilchardError
from ..reports.page import TEMPLATES
from . import calculating, custody, loading, reading
from .guard import UPLOAD_BYTES, Guard
from .visits import Workbench


@dataclass(frozen=True)
class Server:
    url: str
    """The address with its token. Requests to it wait until `run` is called."""
    _server: uvicorn.Server
    _listener: socket.socket

    def run(self) -> None:
        """Answer requests until the process is interrupted, or `stop` is called."""
        self._server.run([self._listener])

    def stop(self) -> None:
        self._server.should_exit = True


@contextmanager
def listening(location: str | None, port: int = 0, upload_bytes: int = UPLOAD_BYTES) -> Iterator[Server]:
    """Open a port, or any free one. When the block ends, the uploaded files are deleted."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise PilchardError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Give another --port."
        ) from None
    with listener, tempfile.TemporaryDirectory(prefix="pilchard-", ignore_cleanup_errors=True) as folder:
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        files = [Mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))]
        files.append(Mount("/report-styles", StaticFiles(directory=TEMPLATES)))
        routes = [*loading.ROUTES, *custody.ROUTES, *calculating.ROUTES, *reading.ROUTES, *files]
        app = Starlette(routes=[Mount(f"/{token}", routes=routes)])
        app.state.workbench = Workbench(location, token, Path(folder), upload_bytes)
        settings = uvicorn.Config(
            Guard(app, token, port, upload_bytes),
            lifespan="off",
            ws="none",
            log_level="warning",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        yield Server(f"http://127.0.0.1:{port}/{token}/", uvicorn.Server(settings), listener)
