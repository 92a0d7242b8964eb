"""The pieces of the report that the workbench shows."""

from pilchard.calculations.engine.runner import calculate
from pilchard.reports import pieces
from tests.calculations.stores import SARDINE


def link(run):
    return f"/runs/{run.run_id}"


def test_a_stocks_page_leads_to_its_official_runs_alone(two_years, db):
    calculate(db, "l50", {"species": SARDINE, "resamples": 0}, "tried", trial=True)
    [page] = pieces.stocks(db)
    assert [(line.name, line.year, line.value) for line in page.lines] == [("L50", "2020", "17.00")]
    html = pieces.stock_html(page, link)
    assert html.count('href="/runs/1"') == 2 and "/runs/2" not in html and "#run-" not in html
    assert 'href="/stocks/Sardinops sagax"' in pieces.overview_html([page], lambda p: f"/stocks/{p.species}")


def test_a_calculations_section_has_its_table_with_or_without_figures(two_years, db):
    plain = pieces.section_html(pieces.calculation(db, "l50", with_figures=False), link)
    assert "17.00" in plain and "<img" not in plain
    assert "<img" in pieces.section_html(pieces.calculation(db, "l50"), link)
