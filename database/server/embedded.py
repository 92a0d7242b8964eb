"""A private PostgreSQL server in a folder, started on demand.

Everything is under FOLDER/server, which only its owner can enter. On Linux and macOS the server listens on a
socket in there. Over TCP, on request or on Windows, it listens on loopback and always asks for a password.
"""

import contextlib
import os
import secrets
import shutil
import signal
import socket
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import psutil
from filelock import FileLock

from ..errors import PilchardError
from . import windows
from .programs import MAJOR_VERSION, advice, call, can_open, give_to_server, version_for_new_data

OWNER = "pilchard"
DATABASE = "postgres"
LOOPBACK = "127.0.0.1"

_WINDOWS = sys.platform == "win32"
_LONGEST_SOCKET_FOLDER = 85
_START_TIMEOUT_S = 600
_SOCKET_PREFIX = "pilchard-socket-"
_OWN_FILES = ("data", "run", "password", "port", "lock", "new-", ".")
# Text sorts by code point, and upper() and lower() know every letter. Version 16 leaves that to the system.
_UNICODE_LETTERS = ("--locale-provider", "builtin", "--builtin-locale", "C.UTF-8")
_SYSTEM_LETTERS = ("--lc-ctype", "en-US" if _WINDOWS else "C.UTF-8")
_ACCESS_RULES = (
    f"host {DATABASE} all {LOOPBACK}/32 scram-sha-256\nhost all {OWNER} {LOOPBACK}/32 scram-sha-256\n"
    + "local all all trust\n" * (not _WINDOWS)
)


@dataclass(frozen=True)
class _Process:
    """A live server, as its postmaster.pid describes it."""

    data: str
    port: int
    socket_folder: str
    state: str


def _server_folder(path: Path) -> Path:
    path.mkdir(mode=0o700, exist_ok=True)
    path.chmod(0o700)
    return give_to_server(path)


def _free_port(port: int = 0) -> int | None:
    """This port if nothing holds it; for 0, any such port."""
    with socket.socket() as probe, contextlib.suppress(OSError):
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, not _WINDOWS)
        probe.bind((LOOPBACK, port))
        return probe.getsockname()[1]
    return None


class EmbeddedServer:
    """The server whose data are in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().resolve()
        self.private = self.folder / "server"
        self.data = self.private / "data"
        self._run = self.private / "run"
        self.log = self._run / "server.log"
        self._password = self.private / "password"
        self._port = self.private / "port"

    def exists(self) -> bool:
        return (self.data / "PG_VERSION").exists()

    def version(self) -> str:
        """Return the major version of PostgreSQL that made the data, or that would make them."""
        return (self.data / "PG_VERSION").read_text().strip() if self.exists() else version_for_new_data()

    def url(self) -> str:
        """Creates and starts the server if need be, and gives its owner's URL."""
        try:
            process = self._ready() or self._start()
        except OSError as error:
            raise PilchardError(
                f"Cannot use {self.folder} as a database folder: {error.strerror or error}. "
                "Give --database a folder of your own, or a postgresql:// URL."
            ) from error
        if _WINDOWS:
            return f"postgresql://{OWNER}:{self._password.read_text()}@{LOOPBACK}:{process.port}/{DATABASE}"
        host = quote(os.fsencode(process.socket_folder))
        return f"postgresql://{OWNER}@/{DATABASE}?host={host}&port={process.port}"

    def stop(self) -> bool:
        """Stops the server, and says whether it was running."""
        if not self.exists():
            return False
        with self._lock():
            return self._stop()

    def port(self) -> int | None:
        """The port on loopback that the server has been asked to listen on."""
        return int(self._port.read_text()) if self._port.exists() else None

    def listen(self, port: int | None = None) -> int:
        """Listens on loopback from now on: on this port, the one it has, or the first free one after 5432."""
        port = port or self.port() or next(filter(None, map(_free_port, range(5433, 6000))), 0)
        if port != self.port():
            if not _free_port(port):
                raise PilchardError(f"Port {port} is in use, or reserved. Choose another with --port.")
            with self._lock():
                self._stop()
                self._run.joinpath("port").write_text(str(port))
                self._run.joinpath("port").replace(self._port)
        self.url()
        return port

    def stop_listening(self) -> None:
        if self.port():
            with self._lock():
                self._stop()
                self._port.unlink()

    def _lock(self) -> FileLock:
        """Makes the private folder, or checks that it is ours, and gives the lock on starting and stopping."""
        self.private.mkdir(mode=0o700, parents=True, exist_ok=True)
        if sys.platform != "win32" and (owner := self.private.stat().st_uid) != os.geteuid():
            raise PilchardError(
                f"{self.folder} belongs to another user (number {owner}). Run Pilchard as that user."
            )
        if not self.exists() and not all(p.name.startswith(_OWN_FILES) for p in self.private.iterdir()):
            raise PilchardError(
                f"{self.private} holds files that are not Pilchard's. Choose another --database."
            )
        # A copy or an unpacked archive may have lost its permissions.
        self.private.chmod(0o700)
        return FileLock(self.private / "lock")

    def _process(self) -> _Process | None:
        """The live server. A pid file left by a crash, or copied from another folder, does not count."""
        try:
            lines = self._pid_lines()
            if self._serves(psutil.Process(int(lines[0]))):
                return _Process(lines[1], int(lines[3]), lines[4], lines[7].strip())
        except (FileNotFoundError, NotADirectoryError, ValueError, psutil.Error):
            pass
        return None

    def _pid_lines(self) -> list[str]:
        return windows.decode((self.data / "postmaster.pid").read_bytes()).split("\n") + [""] * 8

    def _is_here(self, data: str) -> bool:
        """Return whether the pid file names this folder, which on Windows it may do by a short name."""
        return (Path(data).resolve() if _WINDOWS else Path(data)) == self.data

    def _name(self) -> str:
        """Shown in the title of each of the server's processes. It follows a moved folder, but not a copy."""
        found = self.data.stat()
        return f"pilchard-{found.st_dev:x}-{found.st_ino:x}-server"

    def _serves(self, process: psutil.Process) -> bool:
        try:
            return self.data.samefile(process.cwd())
        except psutil.AccessDenied:
            # In a container, even root may not see where another user's process works.
            return self._name() in " ".join(process.cmdline())

    def _ready(self) -> _Process | None:
        process = self._process()
        if not process or process.state != "ready" or not self._is_here(process.data):
            return None
        # A cleaner of temporary files can take the socket from under the server.
        return (
            process if _WINDOWS or Path(process.socket_folder, f".s.PGSQL.{process.port}").exists() else None
        )

    def _start(self) -> _Process:
        with self._lock():
            _server_folder(self._run)
            if not self.exists():
                self._create()
            _server_folder(self.data)
            self._check_version()
            # After a crash, the old server's helpers can hold its memory for a moment.
            for pause in (0.2, 0.5, 1, 2, 4, 8):
                self._wait_until_settled()
                if process := self._ready():
                    return process
                self._stop()
                self._configure()
                self._control("start", "-l", self.log.name, "-o", f"--cluster-name={self._name()}")
                if process := self._ready():
                    return process
                if not any(words in self._log_tail() for words in ("still in use", "already exists")):
                    break
                time.sleep(pause)
        cause = advice(self.version(), self.data) or "Is its disk full? "
        raise PilchardError(f"The embedded server did not start. {cause}From {self.log}:\n{self._log_tail()}")

    def _control(self, *arguments: str) -> str:
        wait = ("-t", str(_START_TIMEOUT_S))
        return call("pg_ctl", *arguments, *wait, data=self.data, folder=self._run, major=self.version())[1]

    def _wait_until_settled(self) -> None:
        deadline = time.monotonic() + _START_TIMEOUT_S
        while (process := self._process()) and process.state != "ready" and time.monotonic() < deadline:
            time.sleep(0.05)

    def _stop(self) -> bool:
        pid_file = self.data / "postmaster.pid"
        lines = self._pid_lines() if pid_file.exists() else []
        if process := self._process():
            done = self._control("stop", "-m", "fast")
            if self._process():
                raise PilchardError(f"The embedded server did not stop: {done}")
        elif lines:
            self._end_orphans()
        if (
            lines
            and (process or self._is_here(lines[1]))
            and Path(lines[4]).parent.name.startswith(_SOCKET_PREFIX)
        ):
            shutil.rmtree(Path(lines[4]).parent, ignore_errors=True)
        for leftover in (pid_file, *self._run.glob(".s.PGSQL.*")):
            leftover.unlink(missing_ok=True)
        return process is not None

    def _end_orphans(self) -> None:
        """A killed server's sessions finish their statements, however long, and until then it cannot restart."""
        orphans = []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error, OSError):
                if process.name().removesuffix(".exe") == "postgres" and self._serves(process):
                    process.send_signal(getattr(signal, "SIGQUIT", signal.SIGTERM))
                    orphans.append(process)
        if orphans:
            time.sleep(0.1)

    def _create(self) -> None:
        """Builds the data folder under another name, so that an interrupted attempt leaves nothing half made."""
        for abandoned in self.private.glob("new-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        new = _server_folder(self.private / f"new-{secrets.token_hex(4)}")
        self._password.touch(0o600)
        self._password.write_text(secrets.token_hex(24))
        give_to_server(self._password)
        major = self.version()
        succeeded, output = call(
            "initdb",
            *("--username", OWNER, "--auth", "reject", "--pwfile", str(windows.ascii_path(self._password))),
            *("--encoding", "UTF8", "--locale", "C"),
            *(_UNICODE_LETTERS if major == MAJOR_VERSION else _SYSTEM_LETTERS),
            data=new,
            folder=self._run,
            major=major,
        )
        if not succeeded:
            raise PilchardError(
                f"{advice(major, new)}Could not create a database in {self.folder}:\n{output}"
            )
        (new / "pg_hba.conf").write_text(_ACCESS_RULES)
        with (new / "postgresql.conf").open("a") as settings:
            settings.write("\ninclude 'pilchard.conf'\n")
        new.rename(self.data)

    def _check_version(self) -> None:
        if not can_open(stored := self.version()):
            raise PilchardError(
                f"{self.folder} was made by PostgreSQL {stored}, and this Pilchard has {MAJOR_VERSION}. "
                "Run `pilchard db backup` with the Pilchard that made it, and `pilchard db restore` with this one."
            )

    def _socket_folder(self) -> str:
        """The private folder, unless its path is too long for a socket or would read as a list."""
        path = str(self._run)
        if len(os.fsencode(path)) <= _LONGEST_SOCKET_FOLDER and path.isprintable() and not {*',"'} & {*path}:
            return path
        outer = tempfile.mkdtemp(prefix=_SOCKET_PREFIX, dir="/tmp")
        return str(_server_folder(Path(outer) / "run"))

    def _configure(self) -> None:
        port = self.port()
        if port and not _free_port(port):
            raise PilchardError(
                f"The embedded server cannot start, because another program holds its port, {port}. "
                "Run `pilchard db listen --port NUMBER`, or `pilchard db listen --off`."
            )
        settings = {
            "listen_addresses": LOOPBACK if port or _WINDOWS else "",
            "port": port or (_free_port() if _WINDOWS else 5432),
            "unix_socket_directories": "" if _WINDOWS else f'"{self._socket_folder()}"',
            "unix_socket_permissions": "0700",
            "timezone": "UTC",
            "shared_buffers": "256MB",
            "work_mem": "64MB",
            "max_wal_size": "4GB",
            # A killed client's statement is stopped, so that the next writer need not wait for it.
            "client_connection_check_interval": 0 if _WINDOWS else "1s",
            # Failed statements can hold passwords and confidential values.
            "log_min_error_statement": "panic",
        }
        escapes = str.maketrans({"\\": "\\\\", "'": "''"})
        path = self.data / "pilchard.conf"
        text = "".join(f"{name} = '{str(value).translate(escapes)}'\n" for name, value in settings.items())
        # Left alone if it can be, so that the server still starts on a full disk.
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")
        give_to_server(path)

    def _log_tail(self) -> str:
        text = self.log.read_text(errors="replace") if self.log.exists() else "There is no log."
        return "\n".join(text.splitlines()[-6:])
