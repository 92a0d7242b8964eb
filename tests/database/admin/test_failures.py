"""Kills, write errors and simultaneous users, on real processes."""

import json
import subprocess
import sys
from pathlib import Path

from pilchard.database.driver import open_url
from tests.database.admin.records import L50, PILCHARD, SARDINE, contents, run, write_survey
from tests.support import fetch

ROOT = Path(__file__).parents[3]
SEVERAL_COMMANDS = """
import json, sys
from pilchard.cli.main import pilchard as command
import pilchard.loaders, pilchard.calculations.maturity.l50
print(flush=True)
for arguments in json.load(sys.stdin):
    command(arguments, standalone_mode=False)
"""
# One statement, so one snapshot.
FAULTS = """
    SELECT 'fresh, but not what the fish give'
    FROM (SELECT year, n, round(l50_cm::numeric, 2) AS l50 FROM derived.l50) result
    FULL JOIN (SELECT year, sum(count) AS n, round(avg(length_cm)::numeric, 2) AS l50
               FROM obs.fish JOIN obs.surveys USING (survey) GROUP BY year) truth USING (year)
    WHERE (result.n, result.l50) IS DISTINCT FROM (truth.n, truth.l50)
      AND NOT EXISTS (SELECT FROM derived.l50 WHERE is_stale)
    UNION ALL
    SELECT 'half a run' FROM audit.runs r WHERE calculation = 'l50'
      AND (SELECT count(*) FROM derived.l50_history WHERE run_id = r.run_id)
       <> (SELECT greatest(count(*), 1) FROM audit.run_groups WHERE run_id = r.run_id)
    UNION ALL
    SELECT 'half a load' FROM obs.surveys LEFT JOIN obs.fish USING (survey) GROUP BY survey HAVING count(fish) <> 6"""


def test_random_kills_of_client_and_server_leave_all_or_nothing():
    command = [sys.executable, "-m", "benchmarks.kills", "--kills", "5", "--fish", "500", "--no-upgrade"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "5 kills: none left part of a command" in done.stdout


def test_two_custodians_and_an_analyst_at_once(grant, db, tmp_path):
    """Both load the same three years, in opposite orders, and each corrects one. They refresh after each step."""
    years, workers = [2021, 2022, 2023], []
    for order in (years, years[::-1]):
        user = ["--database", grant("custodian")]
        own = 2000 + len(workers)
        loads = [[write_survey(tmp_path / str(year), year)] for year in (own, *order)]
        loads.append([write_survey(tmp_path / f"{own}b", own, shift=3), "--replace", "--reason", "Misread"])
        steps = [[*user, *step] for load in loads for step in (["load", *load], ["refresh", "l50"])]
        command = [sys.executable, "-c", SEVERAL_COMMANDS]
        pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
        workers.append((subprocess.Popen(command, **pipes, text=True), json.dumps(steps, default=str)))
    with open_url(grant("analyst")) as analyst:
        for process, _ in workers:
            process.stdout.readline()
        for process, steps in workers:
            process.stdin.write(steps)
            process.stdin.close()
        seen = set()
        while any(process.poll() is None for process, _ in workers):
            assert fetch(analyst, FAULTS) == []
            seen |= set(fetch(analyst, "SELECT DISTINCT run_id, is_stale FROM derived.l50, pg_sleep(0.05)"))
    assert [process.returncode for process, _ in workers] == [0, 0]
    assert len(seen) > 2
    assert fetch(db, "SELECT year, n, round(l50_cm), is_stale FROM derived.l50 ORDER BY year") == [
        (year, 60, l50, False)
        for year, l50 in {2000: 19, 2001: 19, 2020: 17, **dict.fromkeys(years, 16)}.items()
    ]
    assert (
        fetch(db, "SELECT sha256 FROM audit.loads WHERE reason IS NULL GROUP BY 1 HAVING count(*) > 1") == []
    )
    assert fetch(db, "SELECT revision FROM audit.runs WHERE run_id > 3 GROUP BY 1 HAVING count(*) > 1") == []


def with_files_up_to(size, *command):
    """The kernel refuses this process and its children any write past `size`, as a full disk does."""
    limit = f"import os, resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"
    launcher = [sys.executable, "-c", f"{limit}; os.execv(sys.argv[1], sys.argv[1:])"]
    return subprocess.run(
        [*launcher, PILCHARD, "--database", *map(str, command)], capture_output=True, text=True
    )


def test_a_write_error_in_the_server_is_explained_and_loses_nothing(embedded, tmp_path):
    database = embedded()
    # The write-ahead log needs files of 16 MiB. These fish need more.
    assert with_files_up_to(16 << 20, database, "db", "start").returncode == 0
    with database.connect() as db:
        before = contents(db)
    lines = (f"S2020,1,{n:0>180},{SARDINE}\n" for n in range(70_000))
    (tmp_path / "fish.csv").write_text("survey,sample,fish,species\n" + "".join(lines))
    assert "could not write to its disk" in run(database, "load", tmp_path / "fish.csv", exit_code=1).stderr
    with database.connect() as db:
        assert contents(db) == before
    run(database, *L50)


def test_a_write_error_in_a_backup_leaves_the_earlier_one(url, tmp_path):
    (folder := tmp_path / "backups").mkdir()
    (folder / "last").write_text("the earlier backup")
    done = with_files_up_to(4096, url, "db", "backup", folder / "last", "--force")
    assert (done.returncode, done.stderr) == (
        1,
        f"Error: Could not write {folder / 'last'}: File too large.\n",
    )
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"last": "the earlier backup"}
