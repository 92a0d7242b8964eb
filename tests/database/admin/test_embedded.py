"""The embedded server: where it works, and who gets in."""

import os
import pwd
import shutil
import site
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from pilchard.database.server.programs import program
from tests.database.admin.records import PILCHARD, as_role, run

IS_ROOT = os.geteuid() == 0
COUNT = ("sql", "--format", "csv", "SELECT count(*) FROM obs.fish")


def as_user(name):
    user = pwd.getpwnam(name)
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": [], "cwd": "/"}


def modes(*paths):
    return {folder: folder.stat().st_mode for path in paths for folder in (path, *path.parents)}


@pytest.fixture
def open_folder():
    """A folder that every local user can enter."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture
def ordinary(open_folder):
    """Starts the command as an ordinary user, who owns `open_folder`."""
    command, options = [PILCHARD], {}
    if IS_ROOT:
        options = as_user("daemon") | {"env": {"HOME": str(open_folder)}}
        os.chown(open_folder, options["user"], options["group"])
        # Root's own Python may lie where no other user can reach it.
        folders = [path for path in sys.path if path.endswith("site-packages")] or site.getsitepackages()
        script = (
            f"import site; [*map(site.addsitedir, {folders})]; from pilchard.cli.main import main; main()"
        )
        for python in (sys.executable, f"/usr/bin/python3.{sys.version_info.minor}"):
            command = [python, "-c", script]
            if not subprocess.run(["env", *command, "--help"], capture_output=True, **options).returncode:
                break
        else:
            pytest.skip("no ordinary user can reach this installation")
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    return lambda *arguments: subprocess.Popen([*command, *arguments], text=True, **pipes, **options)


def test_an_ordinary_users_two_first_commands_at_once_in_a_path_with_spaces(ordinary, open_folder):
    database = ("--database", open_folder / "my fish" / "data base")
    try:
        both = [ordinary(*database, *COUNT) for _ in range(2)]
        results, messages = zip(*(each.communicate() for each in both), strict=True)
        assert results == ("count\n0\n",) * 2
        assert set(messages) - {""} == {f"Made a new, empty database in {database[1]}.\n"}
        if IS_ROOT:
            run(database[1], "db", "stop", exit_code=1)
    finally:
        assert ordinary(*database, "db", "stop").communicate()[1] == "The server has stopped.\n"


def test_a_long_awkward_path_works_and_no_folder_is_opened_up(tmp_path):
    (parent := tmp_path / ("long " * 30).strip() / """it's "Sète", $HOME & 100%""").mkdir(0o700, parents=True)
    before = modes(parent, program("psql"))
    try:
        url = run(parent / "database", "db", "url").stdout.strip()
        asked = subprocess.run([program("psql"), url, "-XAtc", COUNT[-1]], capture_output=True, text=True)
        assert asked.stdout == "0\n", asked.stderr
    finally:
        run(parent / "database", "db", "stop")
    assert modes(parent, program("psql")) == before
    assert not Path(url.partition("host=")[2].partition("&")[0]).exists()


@pytest.mark.parametrize("name", ["short", "long" * 30], ids=["short", "long"])
def test_no_other_local_user_gets_in(name, open_folder, embedded):
    database = embedded(open_folder / name)
    for each in (database.server.folder, database.server.private):
        each.chmod(0o755)
    url = database.url()
    postmaster = psutil.Process(int((database.server.data / "postmaster.pid").read_text().split()[0]))
    sockets = Path(url.partition("host=")[2].partition("&")[0])
    assert database.server.private.stat().st_mode & 0o077 == sockets.parent.stat().st_mode & 0o077 == 0
    with database.connect() as db:
        assert db.execute("SHOW listen_addresses").fetchone() == ("",)
    assert postmaster.uids().real != 0
    # Root's server runs as nobody, and that user's other programs stay out too.
    for user in ("daemon", "nobody") if IS_ROOT else ():
        for path in (sockets / ".s.PGSQL.5432", database.server.data / "PG_VERSION"):
            assert path.exists()
            assert subprocess.run(["test", "-e", path], **as_user(user)).returncode == 1


@pytest.mark.skipif(not IS_ROOT or not shutil.which("setpriv"), reason="needs root, and setpriv")
def test_root_with_a_containers_capabilities(embedded):
    database = embedded()
    confined = [
        "setpriv",
        "--bounding-set=-sys_ptrace,-dac_read_search",
        PILCHARD,
        "--database",
        str(database),
    ]
    for arguments, expected in ((COUNT, "count\n6\n"), (("db", "stop"), "The server has stopped.\n")):
        done = subprocess.run([*confined, *arguments], capture_output=True, text=True)
        assert done.stdout + done.stderr == expected


def test_a_copy_of_a_running_folder_is_another_database(embedded, tmp_path):
    first, second = embedded("first"), embedded("second")
    with first.connect() as db:
        db.execute("DELETE FROM obs.fish")
    shutil.copy(first.server.data / "postmaster.pid", second.server.data)
    assert [run(each, *COUNT).stdout for each in (second, first)] == ["count\n6\n", "count\n0\n"]


def test_a_folder_that_cannot_be_used_is_a_message(tmp_path):
    (tmp_path / "file").touch()
    assert "Cannot use" in run(tmp_path / "file", "status", exit_code=1).stderr
    (tmp_path / "server").mkdir()
    (tmp_path / "server" / "mine.txt").touch()
    assert "not Pilchard's" in run(tmp_path, "status", exit_code=1).stderr


def test_loopback_asks_for_a_password_which_is_never_shown_or_stored(embedded):
    database, password = embedded(), "corr3ct h@rse/'b"
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        assert "in use" in run(database, "db", "listen", "--port", port, exit_code=1).stderr
    address = run(database, "db", "listen", "--port", port).stdout.strip()
    assert address == f"postgresql://127.0.0.1:{port}/postgres"
    said = run(database, "db", "grant", "analyst", "ana", "--ask-password", stdin=password + "\n").output
    run(database, "db", "stop")
    run(database, "db", "start")

    ana = as_role(address, "ana", password)
    assert run(ana, *COUNT).stdout == "count\n6\n"
    said += run(ana, "status").output + run(ana, "sql", "DELETE", exit_code=1).output
    for role in ("ana", "pilchard"):
        said += (refused := run(as_role(address, role, password + "x"), "status", exit_code=1).output)
        assert "password authentication failed" in refused
        assert "no password supplied" in run(as_role(address, role, ""), "status", exit_code=1).output
    said += database.server.log.read_text()
    assert "corr3ct" not in said
    assert not any(b"corr3ct" in p.read_bytes() for p in database.server.data.glob("global/*"))

    run(database, "db", "listen", "--off")
    with database.connect() as db:
        assert db.execute("SHOW listen_addresses").fetchone() == ("",)
