"""The checks of `pilchard doctor`. Each runs even if those before it failed."""

import importlib
import importlib.metadata
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import zoneinfo
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..database.errors import PilchardError

if TYPE_CHECKING:
    from ..database.connection import Database

OK, NOTE, MEND = "ok", "note", "MEND"

# The libraries with compiled parts, which are the ones that can be installed and still fail to load.
_COMPILED = "numpy pandas psutil psycopg pyarrow pydantic pyproj python_calamine scipy.optimize shapely matplotlib.path"
_SYNCED = re.compile(
    r"OneDrive|Dropbox|Google ?Drive|iCloud|Mobile Documents|CloudStorage|Nextcloud", re.IGNORECASE
)
_LEAST_FREE_GB = 1


class Check(NamedTuple):
    result: str
    subject: str
    detail: str


Findings = Iterator[tuple[str, str]]


def _python() -> Findings:
    version = importlib.metadata.version("pilchard")
    yield (
        OK,
        f"Pilchard {version}, Python {platform.python_version()}, {platform.system()} {platform.machine()}",
    )


def _libraries() -> Findings:
    broken = []
    for requirement in importlib.metadata.requires("pilchard") or []:
        name = re.split(r"[^\w.-]", requirement)[0]
        if ";" not in requirement and not any(importlib.metadata.distributions(name=name)):
            broken.append(f"{name} is not installed")
    for module in _COMPILED.split():
        try:
            importlib.import_module(module)
        except Exception as error:
            broken.append(f"{module} does not load ({error})")
    if broken:
        yield MEND, f"{'; '.join(broken)}. Install Pilchard again, in a new environment."
    else:
        zoneinfo.ZoneInfo("Africa/Johannesburg")
        yield OK, "all are installed, and time zones are known"


def _assessment() -> Findings:
    if not any(importlib.metadata.distributions(name="jax")):
        remedy = "Install Pilchard with its `assessment` extra to have it."
        if (sys.platform, platform.machine()) == ("darwin", "x86_64"):
            remedy = "JAX has no wheel for Intel Macs."
        yield NOTE, f"JAX is not installed, so everything works but the assessment. {remedy}"
        return
    # On a processor that it does not support, JAX can end the process that imports it.
    script = "import jax.numpy; jax.numpy.ones(2).sum()"
    done = subprocess.run([sys.executable, "-Pc", script], capture_output=True, text=True, errors="replace")
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or [f"exit code {done.returncode}"])[-1]
        yield (
            MEND,
            f"JAX does not run ({reason}). Install it again, or remove it and do without the assessment.",
        )
    else:
        yield OK, f"JAX {importlib.metadata.version('jax')} runs"


def _plugins() -> Findings:
    from .. import plugins

    for plugin in plugins.installed().values():
        for module in (plugin.adds.models, *plugin.adds.methods.values(), *plugin.adds.formats.values()):
            plugins.import_from(plugin, module)
    for name, reason in plugins.faults.items():
        yield MEND, f"{name} is not in use. {reason} Mend or uninstall it."
    yield OK, ", ".join(plugin.name for plugin in plugins.in_use()) or "none in use"


def _folder(folder: Path) -> Findings:
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not existing.is_dir():
        raise PilchardError(f"{existing} is a file. Give --database a folder, or a postgresql:// URL.")
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise PilchardError(
            f"Cannot write in {existing}: {error.strerror}. Give --database a folder of your own."
        ) from error
    if (free := shutil.disk_usage(existing).free / 1e9) < _LEAST_FREE_GB:
        yield MEND, f"The disk of {folder} has only {free:.1f} GB free. Make room, or move the folder."
    if _SYNCED.search(str(folder)) or str(folder).startswith("\\\\"):
        yield (
            NOTE,
            (
                f"{folder} seems to be synchronised or on a network, which can corrupt a running database. "
                "Keep it on a local disk, and put its backups there instead."
            ),
        )


def _trial_server() -> Findings:
    from ..database.connection import Database
    from ..database.server.programs import program

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        trial = Database(folder)
        assert trial.server is not None
        try:
            trial.open().close()
        finally:
            trial.server.stop()
        major = trial.server.version()
    yield (
        OK,
        f"a trial server started and stopped, with PostgreSQL {major} from {program('postgres', major).parent}",
    )


def _schema(database: "Database") -> Findings:
    from ..database.admin import versions
    from ..database.driver import wrong_encoding

    with database.open() as connection:
        version = connection.info.parameter_status("server_version")
        yield OK, f"connected to {database} as {connection.info.user}, on PostgreSQL {version}"
        if fault := wrong_encoding(connection):
            yield MEND, fault
        versions.require_current(connection)
        yield OK, f"its schema is the current one, {versions.stored(connection)}"


def _database(location: str | None) -> Findings:
    from ..database.connection import Database

    database = Database(location)
    if database.server:
        yield from _folder(database.server.folder)
    if database.server and not database.server.exists():
        yield NOTE, f"There is none yet in {database}. The first command that needs one will make it."
        yield from _trial_server()
    else:
        yield from _schema(database)


def checks(location: str | None) -> Iterator[Check]:
    """Yield what each check finds. One that cannot finish gives its error as the thing to mend."""
    each: dict[str, Callable[[], Findings]] = {
        "system": _python,
        "libraries": _libraries,
        "assessment": _assessment,
        "plug-ins": _plugins,
        "database": partial(_database, location),
    }
    for subject, check in each.items():
        try:
            for result, detail in check():
                yield Check(result, subject, detail)
        except Exception as error:
            kind = "" if isinstance(error, PilchardError) else f"{type(error).__name__}: "
            yield Check(MEND, subject, kind + " ".join(str(error).split()))
