"""The pages for looking after what is stored: loads, surveys, exclusions and undoing."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from starlette.responses import Response

from ..database.custody import browsing, exclusion, stored_files, undo
from ..database.custody.rehearsal import rehearsal
from ..database.errors import PilchardError
from ..loaders.receipt import Receipt
from .visits import Visit, route

_MOST_WARNINGS = 200


def loads(visit: Visit) -> Response:
    return visit.page("loads", loads=stored_files.list_loads(visit.db.connection)[::-1])


def load(visit: Visit, load_id: int) -> Response:
    connection = visit.db.connection
    about = stored_files.find_load(connection, load_id)
    counts, warnings = stored_files.load_details(connection, load_id)
    receipt = stored_files.stored_receipt(connection, load_id)
    return visit.page(
        "load",
        load=about,
        counts=counts,
        warnings=warnings[:_MOST_WARNINGS],
        warning_count=len(warnings),
        receipt=receipt and Receipt.from_json(receipt),
    )


def original_file(visit: Visit, load_id: int) -> Response:
    def write(path: Path) -> None:
        with path.open("wb") as stream:
            stored_files.copy_file(visit.db.connection, load_id, stream)

    return visit.download(stored_files.find_load(visit.db.connection, load_id)["file_name"], write)


def stored_profile(visit: Visit, load_id: int) -> Response:
    about = stored_files.find_load(visit.db.connection, load_id)
    name = f"{Path(about['file_name']).stem}.profile.toml"
    return visit.download(name, lambda path: path.write_text(about["profile"] or "", encoding="utf-8"))


def surveys(visit: Visit) -> Response:
    pages = {"surveys": visit.number("page:surveys", 1)}
    return visit.page(
        "rows",
        kind=None,
        key={},
        row=None,
        pages=pages,
        under=[browsing.page_of(visit.db.connection, "surveys", {}, pages["surveys"])],
    )


def row(visit: Visit, kind: str) -> Response:
    key, pages = visit.texts("key:"), {name: visit.number(f"page:{name}", 1) for name in visit.texts("page:")}
    found, under = browsing.row_with_children(visit.db.connection, kind, key, pages)
    return visit.page("rows", kind=kind, key=key, row=found, pages=pages, under=under)


def _change(visit: Visit, action: str, reason: str) -> tuple[str, list[dict[str, Any]]]:
    """Make a change, and return where to go next and what it did."""
    connection = visit.db.connection
    if action == "undo":
        number = visit.number("load")
        wanted = undo.loaded_together(connection, [number]) if visit.text("together") else [number]
        return "loads", [asdict(each) for each in undo.undo(connection, wanted, reason)]
    if action not in ("exclude", "include"):
        raise PilchardError(f"There is no change called {action!r}.")
    kind, key = visit.text("kind"), visit.texts("key:")
    count = (exclusion.exclude if action == "exclude" else exclusion.include)(connection, kind, key, reason)
    return f"rows/{kind}", [{"kind": kind, **key, f"rows {action}d": count}]


def change(visit: Visit, action: str) -> Response:
    """Show what a change would do and make stale. Make it once it is confirmed with a reason."""
    fields = {name: value for name, value in visit.texts("").items() if name not in ("reason", "confirmed")}
    if visit.text("confirmed") and visit.text("reason").strip():
        path, _ = _change(visit, action, visit.text("reason"))
        return visit.go_to(path, **{name: value for name, value in fields.items() if name.startswith("key:")})
    with rehearsal(visit.db.connection) as stale:
        _, effects = _change(visit, action, "A trial")
    return visit.page("change", action=action, fields=fields, effects=effects, stale=stale)


ROUTES = [
    route("/loads", loads),
    route("/loads/{load_id:int}", load),
    route("/loads/{load_id:int}/file", original_file),
    route("/loads/{load_id:int}/profile", stored_profile),
    route("/surveys", surveys),
    route("/rows/{kind}", row),
    route("/changes/{action}", change, "POST"),
]
