"""`pilchard plot`, and what the figures draw."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.database.connection import Database
from pilchard.reports.plots import available
from pilchard.reports.sheet import Sheet, house_style
from pilchard.reports.subjects import assessment_fits as _assessment_fits
from pilchard.reports.subjects import catches
from pilchard.reports.subjects import depm_survey as _depm_survey
from tests.calculations.stores import SARDINE, add_ogive, add_surveys, run
from tests.reports.pages import labels
from tests.support import fetch


def drawn(draw, rows, of=None):
    with house_style():
        sheet = Sheet("", "", is_stale=False, is_simulated=False)
        draw(sheet, rows, of)
        return sheet.figure.axes, labels(sheet.save("svg"))


def test_it_lists_the_figures(two_years, pilchard):
    lines = [line.split(None, 2) for line in pilchard("plot").stdout.splitlines()[2:]]
    assert lines == [
        ["l50", "l50", "females"],
        ["ogives", "l50", "Nov, females, 2019 to 2020"],
        ["sampling-coverage"],
    ]


@pytest.mark.parametrize(("form", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_it_writes_each_format_and_replaces_its_own_file(two_years, pilchard, tmp_path, form, start):
    path = tmp_path / f"figure.{form}"
    for _ in range(2):
        assert pilchard("plot", "l50", "--out", path).stdout == f"{path}\n"
    assert path.read_bytes().startswith(start)
    path.write_bytes(start + b" of someone else")
    assert "--force" in pilchard("plot", "l50", "--out", path, exit_code=1).stderr


def test_a_stale_figure_says_so(two_years, db, pilchard, tmp_path):
    db.execute("DELETE FROM obs.fish WHERE fish = '0'")
    assert "stale" in pilchard("plot", "l50", "--out", tmp_path / "f.svg").stderr
    assert "STALE" in labels((tmp_path / "f.svg").read_bytes())


def test_it_asks_when_the_choice_is_unclear(db, pilchard, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    add_surveys(db)
    add_ogive(db, 15)
    add_ogive(db, 17, sample="S1")
    run(db, "l50", "pooled", resamples=20)
    run(db, "l50", "split", by=["stock", "year"], resamples=20)
    # The second overlaps the first, so it is a trial, and the official one is drawn.
    assert "trial" not in pilchard("plot", "ogives").stderr
    Path("ogives.png").unlink()
    calculate(db, "l50", {"species": SARDINE, "resamples": 20}, "pooled", trial=True)
    calculate(db, "l50", {"species": SARDINE, "resamples": 20, "by": ["stock", "year"]}, "split", trial=True)
    for arguments, advice in [
        ("ogive", "no figure named 'ogive'"),
        ("depm-map", "`pilchard calc depm`"),
        ("ogives", "--calculation one of these:\n  pooled\n  split"),
        ("ogives --calculation other", "--calculation one of these"),
        ("ogives --calculation split", "\n  south, females, 2020\n  west, females, 2020"),
        ("sampling-coverage --part west", "has no parts"),
        ("l50 --out f.jpg", ".png, .svg or .pdf"),
    ]:
        assert advice in pilchard("plot", *arguments.split(), exit_code=1).stderr
    assert list(tmp_path.iterdir()) == []
    pilchard("plot", "ogives", "--calculation", "split", "--part", "south", "--out", "f.svg")
    assert "2020: L50 17.00 cm" in labels((tmp_path / "f.svg").read_bytes())


def test_the_biomass_figure_draws_the_views_numbers_in_the_unit_of_its_axis(demo):
    with Database(demo.url).connect() as connection:
        (figure,) = available(connection, "simulated-depm-reference-points")
        (panel,), words = drawn(figure.chart.draw, figure.rows, figure.run)
        query = """SELECT year, biomass_t, biomass_low_t, biomass_high_t FROM derived.depm
                   WHERE calculation = 'simulated-depm' AND is_preferred ORDER BY year"""
        expected = np.array(fetch(connection, query))
    assert panel.lines[0].get_xydata() == pytest.approx(expected[:, :2])
    assert np.array(panel.collections[0].get_segments())[:, :, 1] == pytest.approx(expected[:, 2:])
    assert [line.get_ydata()[0] for line in panel.lines[1:]] == [110_000, 70_000]
    assert "Spawning biomass (thousand t)" in words and panel.yaxis.get_major_formatter()(150_000) == "150"


def test_a_map_across_the_date_line_stays_whole():
    def cell(west):
        ring = [[west, -41], [west + 1, -41], [west + 1, -40], [west, -40], [west, -41]]
        return json.dumps({"type": "Polygon", "coordinates": [ring]})

    tows = pd.DataFrame({"longitude": [179.5, -179.5], "cell_geojson": [cell(179), cell(-180)]}).assign(
        latitude=-40.5,
        is_positive=[True, None],
        density_per_m2=[10, np.nan],
        temperature_c=np.nan,
        chlorophyll_ug_l=np.nan,
    )
    (panel,), words = drawn(_depm_survey.tow_map, tows)
    assert list(panel.dataLim.intervalx) == [179, 181] and "density unknown" in words
    assert panel.xaxis.get_major_formatter()(181) == "179°W"


def test_length_classes_of_different_widths_add_as_fish_per_cm():
    (chart,) = [c for subject in catches.SUBJECTS for c in subject.charts if c.name == "catch-at-length"]
    rows = pd.DataFrame(
        {"year": 2020, "length_cm": [10, 10.5], "class_width_cm": [1, 0.5], "number": [100, 20]}
    )
    (panel,), _ = drawn(chart.draw, rows)
    heights, edges, _ = panel.patches[0].get_data()
    assert (list(heights), list(edges)) == ([100, 140], [10, 10.5, 11])


def test_each_peel_of_a_retrospective_is_a_line():
    rows = pd.DataFrame(
        {"peel": [0, 0, 1, 2], "year": [2019, 2020, 2019, np.nan], "spawner_biomass_t": [5, 6, 7, np.nan]}
    )
    (panel,), words = drawn(_assessment_fits.retrospective, rows.assign(stock="west"))
    assert [list(line.get_ydata()) for line in panel.lines[::2]] == [[5, 6], [7]]
    assert {"peel 0", "peel 1"} <= set(words) and "peel 2" not in words
