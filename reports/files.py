"""Which files a report or a figure may replace."""

from pathlib import Path

from ..database.outputs import refuse_existing

SIGNATURE = "Drawn up by Pilchard"
_END = 4096


def _was_written_by_pilchard(path: Path) -> bool:
    """Return whether Pilchard wrote the file. A PDF names its maker near the end, and the rest near the start."""
    with path.open("rb") as stream:
        start = stream.read(_END)
        return not start or SIGNATURE.encode() in (start + stream.read() if start[:4] == b"%PDF" else start)


def refuse_others(path: Path, force: bool) -> None:
    """Refuse to replace a file without --force, unless it is an earlier report or figure."""
    refuse_existing(path, force or (path.is_file() and _was_written_by_pilchard(path)))
