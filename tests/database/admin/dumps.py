"""The dumps in tests/schemas: small backups, unpacked into one text file each. `make schema-dump` writes one."""

import json
import os
import re
import tempfile
import zipfile
from pathlib import Path

from pilchard.database.admin.archive import MANIFEST
from pilchard.database.server.embedded import EmbeddedServer
from tests.database.admin.records import fill, run

FOLDER = Path(__file__).parents[2] / "schemas"


def unpack(backup: Path) -> Path:
    """Leaves out the views, which the migrations make, and the members that are empty."""
    with zipfile.ZipFile(backup) as archive:
        manifest = json.loads(archive.read(MANIFEST)) | {"views": []}
        members = {MANIFEST: json.dumps(manifest).replace(' {"namespace"', '\n{"namespace"') + "\n"}
        members |= {t["member"]: archive.read(t["member"]).decode() for t in manifest["tables"] if t["rows"]}
    dump = FOLDER / f"{manifest['schema_version']}.txt"
    dump.write_text("".join(f"== {name}\n{text}" for name, text in members.items()), encoding="utf-8")
    return dump


def pack(dump: Path, backup: Path) -> dict:
    """Writes the backup that a dump stands for, and gives its manifest."""
    parts = re.split(r"^== (.*)\n", dump.read_text(encoding="utf-8"), flags=re.MULTILINE)
    members = dict(zip(parts[1::2], parts[2::2], strict=True))
    manifest = json.loads(members[MANIFEST])
    with zipfile.ZipFile(backup, "w") as archive:
        for name in (MANIFEST, *(table["member"] for table in manifest["tables"])):
            archive.writestr(name, members.get(name, ""))
    return manifest


if __name__ == "__main__":
    os.environ["LOGNAME"] = "example"
    with tempfile.TemporaryDirectory() as name:
        database = Path(name, "database")
        try:
            fill(database, Path(name))
            run(database, "db", "backup", Path(name, "backup"))
        finally:
            EmbeddedServer(database).stop()
        print(unpack(Path(name, "backup")))
