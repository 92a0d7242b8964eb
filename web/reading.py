"""The pages for reading results: stocks, runs and SQL."""

import threading
from itertools import islice

import psycopg
from starlette.responses import Response

from ..calculations.engine import provenance
from ..calculations.engine.compare import result_rows
from ..calculations.engine.registry import find_method, method_names
from ..database.catalogue import analysis_dictionary
from ..database.errors import PilchardError
from ..database.export import extract, formats
from ..database.export.reading import extract_query
from ..database.failures import message_of
from ..database.query import read_only
from ..reports import pieces
from ..reports.page import render_report
from ..reports.selection import Selection
from .calculating import MOST_ROWS
from .visits import Visit, route

_SHOWN_ROWS = 500
_QUERY_TIMEOUT = "120s"
# Matplotlib's settings belong to the whole process.
_DRAWING = threading.Lock()


def stocks(visit: Visit) -> Response:
    return visit.page("stocks", stocks=pieces.stocks(visit.db.connection))


def stock(visit: Visit) -> Response:
    for page in pieces.stocks(visit.db.connection, Selection((visit.text("species"),))):
        if (page.species, page.stock) == (visit.text("species"), visit.text("stock")):
            return visit.page("stock_page", page=page)
    raise PilchardError("There are no official results for that stock.")


def report(visit: Visit) -> Response:
    with _DRAWING:
        page, _ = render_report(visit.db.connection)
    return visit.download("report.html", lambda path: path.write_text(page, encoding="utf-8"))


def run(visit: Visit, run_id: int) -> Response:
    trace, rows = provenance.trace(visit.db.connection, run_id), []
    if trace.run["status"] == "ok" and not trace.run["is_current"] and trace.run["method"] in method_names():
        method = find_method(trace.run["method"])
        rows = result_rows(visit.db.connection, method.writes[0], run_id, method.show, limit=MOST_ROWS)
    return visit.page("run", trace=trace, rows=rows)


def figures(visit: Visit, run_id: int) -> Response:
    """Show a current run's figures and tables. They take a while to draw, so its page fetches them afterwards."""
    found = provenance.find_run(visit.db.connection, run_id)
    with _DRAWING:
        sections = (
            [pieces.calculation(visit.db.connection, found["calculation"])] if found["is_current"] else []
        )
    return visit.page("figures", sections=sections, run_id=run_id)


def sql(visit: Visit) -> Response:
    query, form, connection = visit.text("query"), visit.text("download"), visit.db.connection
    dictionary, columns, rows, notice, refusal = analysis_dictionary(connection), [], [], None, ""
    connection.execute("SELECT set_config('statement_timeout', %s, false)", [_QUERY_TIMEOUT])
    try:
        if visit.request.method == "POST" and form in ("csv", "xlsx"):
            found = extract_query(connection, query)
            return visit.download(f"query.{form}", lambda path: formats.write(found, path, form))
        if visit.request.method == "POST":
            with read_only(connection, query, _SHOWN_ROWS + 1) as answer:
                columns, rows, notice = (
                    answer.columns,
                    list(islice(answer.rows, _SHOWN_ROWS + 1)),
                    answer.notice,
                )
    except (PilchardError, psycopg.Error) as error:
        refusal = message_of(error)
    return visit.page(
        "sql",
        400 if refusal else 200,
        query=query,
        dictionary=dictionary,
        columns=columns,
        rows=rows[:_SHOWN_ROWS],
        has_more=len(rows) > _SHOWN_ROWS,
        notice=notice,
        refusal=refusal,
    )


def view(visit: Visit, name: str, form: str) -> Response:
    if form not in ("csv", "xlsx"):
        raise PilchardError("A view downloads as csv or xlsx.")
    found = extract(visit.db.connection, f"analysis.{name}")
    return visit.download(f"{name}.{form}", lambda path: formats.write(found, path, form))


ROUTES = [
    route("/stocks", stocks),
    route("/stock", stock),
    route("/report", report),
    route("/runs/{run_id:int}", run),
    route("/runs/{run_id:int}/figures", figures),
    route("/sql", sql, "GET", "POST"),
    route("/views/{name}/{form}", view),
]
