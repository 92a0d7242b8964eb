"""From a spreadsheet to a result in Chromium, using only the page."""

import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from tests.loaders.sheets import workbook, write
from tests.support import fetch
from tests.web.steps import answer, drop, press, settle


def made_up(name):
    """A simulated file of the same shape as the real one."""
    random = np.random.default_rng(1)
    if name.startswith("YER"):
        lengths = random.integers(30, 60, 150)
        mature = np.where(random.random(150) < 1 / (1 + np.exp((40 - lengths) / 3)), "Mature", "Immature")
        rows = (
            f"{1 + n % 9}/{13 + n % 5}/{2000 + n % 2},{length},9,{stage},1\n"
            for n, (length, stage) in enumerate(zip(lengths, mature, strict=True))
        )
        return "date,length,age,maturity,stage\n" + "".join(rows)
    if name.startswith("ipma"):
        header = [
            "cruzcod",
            "ESTACAO",
            "DATA",
            "especie",
            "NOBS",
            "comprimento",
            "PesoTotal",
            "Sexo",
            "Maturacao",
            None,
            "zona",
        ]
        rows = [
            ["p17", 18, dt.date(2017, 4, 26), "ane", n, 12 + n / 4, 11 + n, "f", 2 + n % 4]
            for n in range(1, 13)
        ]
        return workbook(header, *rows)
    rows = [[None, 5 + n / 2, 10 + n, 0, 20 + n, 7] for n in range(6)]
    return workbook(
        AbundanciaPort=[
            ["Anchoa"],
            [None, "Talla (cm)", 2010, 2011, 2012, 2013],
            [None, None, *["miles"] * 4],
            *rows,
            [None, "Total", 75, 0, 135, 42],
        ],
        Other=[["x"]],
    )


@pytest.fixture(params=["real", "made up"])
def file(request, tmp_path):
    if request.param == "real":
        folder = request.getfixturevalue("shared") / "raw"
        return lambda name: folder / name
    return lambda name: write(tmp_path / name, made_up(name))


def test_a_sheet_of_fish_with_a_pivot_table_beside_it(page, db, file):
    drop(page, path := file("ipma_pelago17_anchovy.xlsx"))
    assert page.locator("#load").is_disabled()
    assert page.locator("td.header", has_text="comprimento").count() == 1
    answer(page, series="PELAGO", **{f"maturity_stage__{stage}": "mature" for stage in range(2, 6)})
    if page.locator('.open [id="choice:gonad_g.unit"]').count():
        answer(page, gonad_g__unit="g")
    assert page.locator(".preview figcaption").all_inner_texts() == [
        "Length frequency",
        "Weight against length",
    ]
    assert fetch(db, "SELECT count(*) FROM obs.fish") == [(0,)]
    assert "is stored as load" in press(page, "Load")
    own = pd.read_excel(path, engine="calamine").dropna(subset="comprimento")
    stored = fetch(db, "SELECT count(*), sum(length_cm), sum(weight_g) FROM obs.fish")
    assert stored == [pytest.approx((len(own), own["comprimento"].sum(), own["PesoTotal"].sum()))]


def test_a_wide_sheet(page, db, file):
    drop(page, path := file("cadiz_anchovy_acoustic_1999_2016.xlsx"))
    answer(page, zeros="no data", species="ANE", series="PELAGO", stratum="GoC", stratum__stock="cadiz")
    press(page, "Load")
    sheet = pd.read_excel(path, header=None, engine="calamine")
    totals = pd.to_numeric(sheet[sheet[1].astype(str).str.lower() == "total"].iloc[0], errors="coerce")
    stored = fetch(db, "SELECT sum(number) / 1000 FROM obs.survey_lengths GROUP BY survey ORDER BY survey")
    assert [total for (total,) in stored] == pytest.approx(totals[totals > 0].tolist())


def test_from_a_file_with_no_keys_to_its_l50_and_back_to_the_file(page, db, file):
    drop(page, path := file("YERockfish.csv"))
    answer(page, species="Sebastes ruberrimus", series="ODFW", length_cm__unit="cm")
    press(page, "Load")
    press(page, "Calculate")
    page.get_by_role("link", name="l50").first.click()
    page.fill('[id="value:by"]', "[]")
    page.select_option('[id="value:sex"]', "all")
    page.fill('[id="value:resamples"]', "20")
    shown = press(page, "Calculate")
    own = pd.read_csv(path).dropna(subset=["maturity", "length"])
    fit = (
        sm.Logit((own["maturity"] == "Mature").astype(int), sm.add_constant(own["length"]))
        .fit(disp=False)
        .params
    )
    ((l50,),) = fetch(db, "SELECT l50_cm FROM derived.l50")
    assert l50 == pytest.approx(-fit["const"] / fit["length"])
    assert f"{l50:.6g}" in shown
    press(page, "Stocks")
    page.get_by_role("link", name="Sebastes ruberrimus").click()
    press(page, "l50")
    page.wait_for_selector("figure img")
    press(page, "YERockfish.csv")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the original file").click()
    assert download.value.path().read_bytes() == path.read_bytes()


def sample_sheet(year, last="14.5"):
    rows = [
        f"{year}-04-13,{haul},-34.{haul},17.5,Sardinops sagax,{length},{stage}"
        for haul in (1, 2)
        for length, stage in (
            ("12.5", "immature"),
            ("13.5", "mature"),
            ("13.8", "immature"),
            (last, "mature"),
        )
    ]
    return "\n".join(["Day,Haul,Lat,Lon,Species,TL (cm),Maturity", *rows]) + "\n"


def test_looking_after_a_load(page, db, pilchard, tmp_path):
    drop(page, write(tmp_path / "bio.csv", sample_sheet(2020, "145")))
    answer(page, series="SPRING")
    assert "is longer than any" in page.locator("td.marked").first.get_attribute("title")
    page.goto(page.url.partition("uploads")[0])
    drop(page, path := write(tmp_path / "bio.csv", sample_sheet(2020)))
    answer(page, series="SPRING")
    assert page.locator(".preview .land").get_attribute("d")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the profile").click()
    press(page, "Load")
    assert "Nothing was new" in pilchard("load", path, "--profile", download.value.path()).stderr
    pilchard("calc", "l50", "-p", "species=CHP", "-p", "resamples=0", "-p", "sex=all")

    press(page, "Surveys")
    press(page, "SPRING-2020")
    press(page, "2")
    assert "This will make stale: l50" in press(page, "Exclude it from calculations…")
    assert fetch(db, "SELECT count(excluded) FROM obs.samples") == [(0,)]
    page.fill("#reason", "Net torn")
    assert "Net torn" in press(page, "Exclude")
    page.get_by_role("link", name="Calculate").click()
    assert "obs.fish of Sardinops sagax changed" in page.inner_text("main")
    assert "What changed since run" in press(page, "Refresh")

    press(page, "Loads")
    press(page, "bio.csv")
    drop(page, write(tmp_path / "bio.csv", sample_sheet(2020, "15.5")))
    assert "length_cm 14.5 -> 15.5" in page.inner_text("main")
    page.fill("#reason", "Measured again")
    settle(page)
    press(page, "Correct")
    assert fetch(db, "SELECT max(length_cm) FROM obs.fish") == [(15.5,)]

    page.goto(page.url.partition("jobs")[0])
    drop(page, write(tmp_path / "next year.csv", sample_sheet(2021)))
    assert "Laid out like bio.csv" in page.inner_text("main")
    press(page, "Load")
    assert fetch(db, "SELECT survey FROM obs.surveys ORDER BY 1") == [("SPRING-2020",), ("SPRING-2021",)]
    page.locator(".notice a").first.click()
    press(page, "Undo this load…")
    page.fill("#reason", "The wrong file")
    press(page, "Undo")
    assert fetch(db, "SELECT survey FROM obs.surveys") == [("SPRING-2020",)]


def test_markup_stays_text_and_several_files_load_together(page, db, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    surveys = write(tmp_path / "surveys.csv", f"survey,series,year\n{markup},=1+1,2020\n")
    drop(
        page,
        write(tmp_path / "a&b'.csv", f"survey,sample,fish,species,{markup}\n{markup},1,1,CHP,{markup}\n"),
        surveys,
        write(tmp_path / "samples.csv", f"survey,sample\n{markup},1\n"),
    )
    assert markup in page.inner_text(".sheet")
    press(page, "Load all")
    press(page, "Surveys")
    assert markup in press(page, markup)
    press(page, "SQL")
    page.fill("#query", "SELECT survey, series FROM obs.surveys")
    assert markup in press(page, "Run")
    assert page.locator("main img").count() == 0
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert pd.read_csv(io.BytesIO(download.value.path().read_bytes())).to_numpy().tolist() == [
        [markup, "'=1+1"]
    ]
