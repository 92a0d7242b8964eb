"""What the workbench refuses, and what a cancelled or killed one leaves behind."""

import html
import subprocess
import sys
import time
import urllib.error
import urllib.request
from urllib.parse import urlencode, urlsplit

from pilchard.calculations.engine.registry import method_names
from pilchard.database.connection import Database
from tests.database.admin.records import as_role
from tests.support import fetch, insert

SURVEYS = "survey,series,year\nS,X,2020\n"


def send(address, fields=None, *, body=None, **headers):
    """The status, the text and the final address of an answer."""
    data = urlencode(fields).encode() if fields is not None else body
    request = urllib.request.Request(
        address, data, {name.replace("_", "-"): value for name, value in headers.items()}
    )
    try:
        answer = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
    except urllib.error.HTTPError as error:
        answer = error
    with answer:
        return answer.status, html.unescape(answer.read().decode()), answer.url, answer.headers


def upload(address, name, text):
    body = (
        f'--b\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n{text}\r\n--b--\r\n'
    )
    return send(address + "uploads", body=body.encode(), Content_Type="multipart/form-data; boundary=b")


def test_only_the_printed_address_on_this_machine_is_answered(address):
    status, _, _, headers = send(address)
    assert (status, urlsplit(address).hostname) == (200, "127.0.0.1")
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    root = address.rstrip("/").rpartition("/")[0]
    for wrong in (f"{root}/", address[:-2] + "/", address[:-1] + "x/sql", f"{root}/static/workbench.js"):
        assert send(wrong)[0] == 403
    assert send(address, Host=f"example.org:{urlsplit(address).port}")[0] == 403
    query = {"query": "SELECT 1"}
    assert send(address + "sql", query, Origin=root)[0] == 200
    for header in ({"Origin": "http://example.org"}, {"Origin": "null"}, {"Sec_Fetch_Site": "same-site"}):
        assert send(address + "sql", query, **header)[0] == 403


def test_every_page_and_form_answers_on_an_empty_database(address):
    for path in (
        "loads",
        "surveys",
        "calculations",
        "stocks",
        "sql",
        *(f"methods/{name}" for name in method_names()),
    ):
        assert send(address + path)[0] == 200, path
    for path in (
        "loads/7",
        "runs/7",
        "jobs/7",
        "uploads/7/0",
        "methods/none",
        "rows/fish",
        "stock?species=x",
    ):
        assert send(address + path)[:1] == (400,), path


def test_an_upload_past_the_limit_is_refused(serve, url):
    address = serve(url, upload_bytes=2000)
    status, text, *_ = upload(address, "surveys.csv", SURVEYS + "S,X,2020\n" * 300)
    assert (status, "limited to 0.002 MB" in text) == (413, True)


def test_a_file_name_chooses_no_folder(address, db):
    _, _, review, _ = upload(address, "../../surveys.csv", SURVEYS)
    send(review, {"action": "load"})
    wait_for(lambda: fetch(db, "SELECT file_name FROM audit.loads") == [("surveys.csv",)])


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_an_analyst_can_read_but_not_write(serve, url, db, pilchard):
    insert(db, "obs.surveys", survey="T", series="X", year=2019)
    name = f"ana_{db.info.dbname[-12:]}"
    analyst = as_role(url, name, pilchard("db", "grant", "analyst", name).stdout.strip())
    address = serve(analyst)
    assert "2019" in send(address + "surveys")[1]
    assert "read-only" in send(address + "sql", {"query": "DELETE FROM obs.surveys"})[1]
    status, text, review, _ = upload(address, "surveys.csv", SURVEYS)
    assert (status, "custodian" in text) == (403, True)
    _, _, job, _ = send(review, {"action": "load"})
    wait_for(lambda: "data-poll" not in send(job)[1])
    change = {"kind": "surveys", "key:survey": "T", "reason": "x", "confirmed": "yes"}
    assert send(address + "changes/exclude", change)[0] == 403
    assert fetch(db, "SELECT survey, excluded FROM obs.surveys") == [("T", None)]


def held_back(url):
    """A connection whose lock stops a load after it has written its rows and before it commits."""
    connection = Database(url).connect()
    connection.execute("BEGIN; LOCK audit.load_receipts")
    return connection


def is_waiting(db):
    query = (
        "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'relation' AND datname = current_database()"
    )
    return fetch(db, query) == [(1,)]


def test_a_cancelled_load_stores_nothing(address, url, db):
    review = upload(address, "surveys.csv", SURVEYS)[2]
    with held_back(url):
        job = send(review, {"action": "load"})[2]
        wait_for(lambda: is_waiting(db))
        send(f"{job}/cancel", {})
        wait_for(lambda: "It was cancelled" in send(job)[1])
    assert fetch(db, "SELECT count(*) FROM obs.surveys") == [(0,)]


def test_a_killed_server_leaves_no_part_of_a_load(url, db, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    launch = [sys.executable, "-Pc", "from pilchard.cli.main import main; main()", "--database", url]
    with subprocess.Popen([*launch, "serve", "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            review = upload(server.stdout.readline().strip(), "surveys.csv", SURVEYS)[2]
            with held_back(url):
                send(review, {"action": "load"})
                wait_for(lambda: is_waiting(db))
                server.kill()
                server.wait()
        finally:
            server.kill()
    db.execute("SELECT audit.current_revision()")  # waits for the load's transaction to end
    assert fetch(db, "SELECT (SELECT count(*) FROM obs.surveys), count(*) FROM audit.loads") == [(0, 0)]
