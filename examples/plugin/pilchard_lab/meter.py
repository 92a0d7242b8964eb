"""The log of a made-up fat meter: the line FATMETER, and then lines such as `S20/1 PIL 12.5%`."""

import re
from pathlib import Path

from pilchard.extend import Batch, PilchardError, Reading


def turn(path: Path) -> int | None:
    with path.open("rb") as stream:
        return 0 if stream.read(8) == b"FATMETER" else None


def read(reading: Reading) -> list[Batch]:
    lines, rows = [], []
    for line, text in enumerate(reading.path.read_text("ascii", "replace").splitlines(), start=1):
        if match := re.fullmatch(r"(\S+)/(\S+) (\w+) (\d+\.?\d*)%", text):
            lines.append(line)
            rows.append((match[1], match[2], match[3], float(match[4]) / 100))
        elif text not in ("FATMETER", ""):
            raise PilchardError(f"Line {line} of {reading.path.name} is not a reading of the fat meter.")
    names = ["survey", "sample", "species", "fat"]
    return [Batch("lab-fat", lines, {name: [row[n] for row in rows] for n, name in enumerate(names)})]
