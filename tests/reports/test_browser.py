"""The demo's report in headless Chromium."""

import base64
import re
from decimal import Decimal

import pypdfium2
import pytest
from psycopg.rows import dict_row
from scipy.stats import linregress

from pilchard.database.connection import Database
from pilchard.reports.subjects import CHAPTERS
from tests.reports.pages import figures
from tests.support import fetch

TABLES = """listings => listings.map(listing => ({
    query: listing.querySelector('.sql').textContent,
    columns: [...listing.querySelectorAll('th')].map(th => th.dataset.columns.split(' ')),
    rows: [...listing.querySelectorAll('tbody tr')].map(tr => [...tr.cells].map(td => td.firstChild?.data ?? '')),
}))"""
LINES = """lines => lines.map(line => ({
    stock: line.closest('.stock-page').querySelector('h3').textContent,
    ...Object.fromEntries(['a', '.name', '.year', '.value', '.interval', '.trend span', '.verdict'].map(
        selector => [selector, line.querySelector(selector)?.textContent])),
}))"""
# The boxes of a figure's labels that cross its edge, or one another.
COLLISIONS = """images => images.flatMap(image => {
    const holder = document.body.appendChild(document.createElement('div'));
    const bytes = Uint8Array.from(atob(image.src.split(',')[1]), c => c.charCodeAt(0));
    holder.innerHTML = new TextDecoder().decode(bytes);
    const edge = holder.querySelector('svg').getBoundingClientRect();
    const texts = [...holder.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect()]);
    holder.remove();
    const shared = (a, b) => Math.min(Math.min(a.right, b.right) - Math.max(a.left, b.left),
                                      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
    return texts.filter(([, a], n) => a.left < edge.left || a.right > edge.right || a.top < edge.top
        || a.bottom > edge.bottom || texts.slice(0, n).some(([, b]) => shared(a, b) > 2.5))
        .map(([words]) => `${image.alt}: ${words}`);
})"""


@pytest.fixture(scope="module")
def opened(browser, demo):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    events = []
    page.on("request", lambda request: events.append(request.url))
    # A request that the page's own policy blocks shows up here.
    page.on("console", lambda message: events.append(message.text))
    page.goto((demo.folder / "report.html").as_uri(), timeout=300_000)
    return page, events


@pytest.fixture
def page(opened, demo):
    return opened[0]


@pytest.fixture
def views(demo):
    with Database(demo.url).connect() as connection:
        yield connection


def is_rounding(shown, value):
    """Whether the text is the value, to its last digit and to three significant figures at least."""
    plain = shown.strip().translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")).replace("×10", "e")
    error = abs(float(plain) - float(value))
    return error <= 0.5001 * 10.0 ** Decimal(plain).as_tuple().exponent and error <= 0.005 * abs(float(value))


def test_the_demo_ends_with_the_path_of_its_report(demo):
    assert demo.printed.splitlines()[-1] == str(demo.folder / "report.html")
    assert (demo.folder / "report.html").stat().st_size < 6e6


def test_it_makes_no_network_request(opened, demo):
    page, events = opened
    assert [event for event in events if not event.startswith("data:")] == [page.url]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    targets = page.eval_on_selector_all("a", "links => links.map(a => a.getAttribute('href'))")
    assert set(targets) <= set(page.eval_on_selector_all("[id]", "all => all.map(e => '#' + e.id)"))


def test_every_table_matches_the_views(page, views):
    numbers = 0
    for table in page.eval_on_selector_all(".listing", TABLES):
        records = views.cursor(row_factory=dict_row).execute(table["query"]).fetchall()
        for cells, record in zip(table["rows"], records, strict=True):
            for cell, columns in zip(cells, table["columns"], strict=True):
                values = [record[column] for column in columns]
                if None in values:
                    assert not cell.strip()
                elif columns[0] in ("latitude", "longitude"):
                    assert (
                        cell.strip()
                        == f"{abs(values[0]):.2f}°" + ("NS", "EW")[columns[0] == "longitude"][values[0] < 0]
                    )
                elif type(values[0]) in (int, float, Decimal):
                    pairs = zip(cell.split(" to "), values, strict=True)
                    assert all(is_rounding(*pair) for pair in pairs), (table["query"], cell, values)
                    numbers += len(values)
                elif isinstance(values[0], str):
                    assert cell.strip() == values[0]
    assert numbers > 3000


@pytest.mark.parametrize(
    ("calculation", "name", "stock", "source"),
    [
        ("sim-sardine-l50", "L50", "west", "l50_cm, l50_low_cm, l50_high_cm FROM derived.l50"),
        ("sim-sardine-aep-refined", "Egg production", "west", "eggs, eggs_low, eggs_high FROM derived.aep"),
        (
            "two-stock-assessment",
            "Recruits",
            "south",
            "recruits, recruits_low, recruits_high FROM derived.assessment",
        ),
    ],
)
def test_the_opening_tables_match_the_views(page, views, calculation, name, stock, source):
    query = f"SELECT year, {source} WHERE calculation = %s AND stock = %s ORDER BY year"
    years = [row for row in fetch(views, query, calculation, stock) if row[1] is not None]
    (line,) = [
        line
        for line in page.eval_on_selector_all("tr.line", LINES)
        if (line["a"], line[".name"]) == (calculation, name) and f"· {stock}" in line["stock"]
    ]
    shown = [line[".year"], line[".value"], *line[".interval"].split(" to ")]
    assert all(is_rounding(*pair) for pair in zip(shown, years[-1], strict=True))
    fit = linregress([row[0] for row in years[-10:]], [row[1] for row in years[-10:]])
    expected = "no clear trend" if fit.pvalue >= 0.05 else "rising" if fit.slope > 0 else "falling"
    assert line[".trend span"].endswith(expected)


def test_reference_points_are_in_the_opening_table(page, views):
    lines = page.eval_on_selector_all("tr.line", LINES)
    (ward,) = [line for line in lines if "South Australia" in line["stock"]]
    assert ward[".verdict"].startswith("above upper (190,000 t)")
    rates = [line[".verdict"] for line in lines if line[".name"] == "Exploitation rate E"]
    query = """SELECT exploitation_rate > 0.4 FROM derived.exploitation
               WHERE calculation = 'sim-sardine-exploitation' AND year = 2020 ORDER BY growth_curve"""
    assert [(rate.startswith("above"),) for rate in rates] == fetch(views, query)


def test_each_section_names_its_run_and_files_and_is_marked_if_simulated(page, views):
    query = """SELECT calculation, s.run_id, s.is_simulated, array_agg(file_name) FROM audit.calculation_states s
               LEFT JOIN audit.run_sources r USING (run_id)
               JOIN audit.run_loads l ON l.run_id IN (s.run_id, source_run_id) JOIN audit.loads USING (load_id)
               GROUP BY 1, 2, 3"""
    sections = dict(page.eval_on_selector_all("article", "all => all.map(a => [a.id, a.innerHTML])"))
    expected = fetch(views, query)
    assert len(expected) == len(sections)
    for calculation, run_id, is_simulated, files in expected:
        section = sections[f"run-{run_id}"]
        assert all(name in section for name in (calculation, *files, 'class="sql"'))
        assert ("mark simulated" in section) == is_simulated
        assert {"SIMULATED DATA" in labels for _, labels in figures(section)} == {is_simulated}


def test_the_demo_has_every_figure_that_its_results_allow(page, views):
    drawn = set(page.eval_on_selector_all("figure", "all => all.map(figure => figure.dataset.figure)"))
    stored = {method for (method,) in fetch(views, "SELECT method FROM audit.calculations")}
    charts = {
        chart.name
        for subjects in CHAPTERS.values()
        for s in subjects
        for chart in s.charts
        if s.method in stored
    }
    assert charts - drawn <= {"assessment-retrospective", "assessment-ages", "assessment-age-residuals"}
    assert page.locator(".notice.failed").count() == 0


def test_no_label_is_clipped_or_overlaps_another(page):
    assert page.eval_on_selector_all("figure img", COLLISIONS) == []
    faulty = b"""<svg width="200" height="50"><text y="30">one</text><text y="32">two</text>
                 <text x="190" y="30">clipped</text></svg>"""
    image = {"alt": "faulty", "src": f"data:,{base64.b64encode(faulty).decode()}"}
    assert page.evaluate(COLLISIONS, [image]) == ["faulty: two", "faulty: clipped"]


@pytest.mark.parametrize(("media", "width"), [("screen", 1280), ("print", 688)])
def test_it_fits_a_laptop_and_a4(page, media, width):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 720})
    too_wide = (
        "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent.slice(0, 200))"
    )
    assert [
        re.sub(r"\s+", " ", found) for found in page.eval_on_selector_all("html, .scroll", too_wide)
    ] == []


def test_every_printed_page_says_that_results_are_stale(browser, two_years, db, report):
    db.execute("DELETE FROM obs.fish WHERE fish = '0'")
    page = browser.new_page()
    page.set_content(report(), timeout=300_000)
    printed = [
        sheet.get_textpage().get_text_bounded() for sheet in pypdfium2.PdfDocument(page.pdf(format="A4"))
    ]
    assert len(printed) > 1 and all("HOLDS STALE RESULTS" in text for text in printed)
    assert "17.00" in printed[0]
