"""A password in a URL stays out of messages and the list of processes."""

import subprocess
import time
from urllib.parse import quote, urlsplit

import psutil
import pytest

from pilchard.database.passwords import without_passwords
from tests.database.admin.records import PILCHARD, run
from tests.support import fetch


def test_a_url_that_fails_does_not_show_its_password(tmp_path):
    place = f"/db?host={quote(str(tmp_path))}"
    for url in (
        f"postgresql://me:s3cret@{place}",
        f"postgresql://me@{place}&password=s3cret",
        f"postgresql://me:s3cret%zz@{place}",
        f"postgresql://me:s3cret@@{place}",
        f"postgresql://me:/s3cret@{place}",
        f"postgres:/me:s3cret@{place}",
        f"me:s3cret@{place}",
        f"host={tmp_path} password=s3cret",
    ):
        assert "s3cret" not in run(url, "status", exit_code=1).output


def test_pieces_of_a_password_are_hidden_too():
    assert without_passwords('invalid token "two"', "postgresql://me:one&two@/db") == 'invalid token "***"'


@pytest.mark.parametrize("joined", [False, True])
def test_a_running_command_does_not_list_its_password(grant, db, joined):
    analyst = grant("analyst")
    option = [f"--database={analyst}"] if joined else ["--database", analyst]
    waiting = "SELECT FROM pg_locks WHERE relation = 'obs.fish'::regclass AND NOT granted"
    with db.transaction():
        db.execute("LOCK obs.fish")
        command = [PILCHARD, *option, "sql", "--format", "csv", "SELECT count(*) FROM fish"]
        client = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        while client.poll() is None and not fetch(db, waiting):
            time.sleep(0.02)
        listed = " ".join(psutil.Process(client.pid).cmdline())
    assert client.communicate()[0] == "count\n6\n"
    assert "SELECT count(*) FROM fish" in listed
    assert urlsplit(analyst).password not in listed


def test_a_stray_url_is_not_quoted_with_its_password():
    done = subprocess.run([PILCHARD, "status", "postgresql://me:s3cret@/db"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "postgresql://me:***@/db" in done.stderr
