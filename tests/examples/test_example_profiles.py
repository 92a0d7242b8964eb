"""Real files load unedited through examples/profiles. Totals come from pandas and openpyxl."""

from pathlib import Path

import pandas as pd
import pytest

from tests.support import fetch

PROFILES = Path(__file__).parents[2] / "examples" / "profiles"
FILES = {
    "rockfish": "YERockfish.csv",
    "pelago": "ipma_pelago17_anchovy.xlsx",
    "ecocadiz": "ecocadiz_anchovy_long.csv",
    "cadiz-acoustic": "cadiz_anchovy_acoustic_1999_2016.xlsx",
    "cadiz-ss3": "cadiz_anchovy_ss3_inputs.xlsx",
    "megs-tows": "megs_2019_tows.csv",
    "megs-adults": "megs_2022_adults.csv",
}
AT_LENGTH = """SELECT year, length_cm, number FROM obs.survey_lengths JOIN obs.surveys USING (survey)
               WHERE series = %s AND class_width_cm = 0.5"""


@pytest.fixture
def load(pilchard, shared):
    """Loads a profile's file, and gives its path."""

    def load(name, *options, exit_code=0):
        path = shared / "raw" / FILES[name]
        pilchard("load", path, "--profile", PROFILES / f"{name}.toml", *options, exit_code=exit_code)
        return path

    return load


def keyed(db, query, *values):
    return {row[:-1] if len(row) > 2 else row[0]: row[-1] for row in fetch(db, query, *values)}


def fish_totals(db):
    return fetch(db, "SELECT count(*), sum(length_cm), sum(weight_g), sum(gonad_g), sum(age) FROM obs.fish")[
        0
    ]


def test_every_profile_is_covered():
    assert {path.stem for path in PROFILES.iterdir()} == set(FILES)


def test_rockfish(load, pilchard, db):
    fish = pd.read_csv(load("rockfish"))
    assert fish_totals(db) == (len(fish), fish.length.sum(), None, None, fish.age.sum())
    days = pd.to_datetime(fish.date, format="%m/%d/%Y").dt.date.value_counts().to_dict()
    assert (
        keyed(db, "SELECT date, count(*) FROM obs.fish JOIN obs.samples USING (survey, sample) GROUP BY 1")
        == days
    )
    pilchard("calc", "l50", "-p", "species=Sebastes ruberrimus", "-p", "by=[]")
    assert fetch(db, "SELECT n, l50_cm FROM derived.l50") == [
        (fish.maturity.count(), pytest.approx(38.76736, abs=5e-6))
    ]


def test_pelago_has_no_l50(load, pilchard, db):
    fish = pd.read_excel(load("pelago"), "PELAGO17_ANE_DB", usecols="A:S", engine="openpyxl")
    assert fish_totals(db) == pytest.approx(
        (len(fish), fish.comprimento.sum(), fish.PesoTotal.sum(), None, fish.Idade.sum())
    )
    sexes = fish.Sexo.map({"f": "F", "m": "M", "i": "U"}).value_counts().to_dict()
    assert keyed(db, "SELECT sex, count(*) FROM obs.fish GROUP BY 1") == sexes
    pilchard("calc", "l50", "-p", "species=Engraulis encrasicolus")
    assert fetch(db, "SELECT n, l50_cm, status FROM derived.l50") == [(sexes["F"], None, "all mature")]


def test_ecocadiz(load, db):
    lines = [line.split("\t") for line in load("ecocadiz").read_text().splitlines() if line[0] != ";"]
    numbers = {
        (int(row[0]), float(row[4][3:])): float(row[5]) for row in lines if row[0] not in ("2015", "2016")
    }
    assert keyed(db, AT_LENGTH, "ECOCADIZ-MFDB") == numbers


def test_cadiz_acoustic(load, db):
    sheet = pd.read_excel(
        load("cadiz-acoustic"), "AbundanciaPort", header=4, usecols="B:T", index_col=0, engine="openpyxl"
    )
    sheet = sheet.iloc[1:30].astype(float).drop(columns=2011).dropna(axis=1, how="all")
    stored = pd.Series(keyed(db, AT_LENGTH, "PELAGO"))
    assert stored.to_dict() == pytest.approx((sheet.drop("Total") * 1000).unstack().to_dict())
    assert stored.groupby(level=0).sum().to_dict() == pytest.approx((sheet.loc["Total"] * 1000).to_dict())
    assert stored[1999].sum() == 2_078_846_000


def test_cadiz_stock_synthesis_inputs(load, db):
    def at_length(sheet):
        """Thousands at midpoints, as fish at lower bounds."""
        return (sheet.iloc[:, -37:].rename(columns=lambda head: float(head) - 0.25) * 1000).stack().to_dict()

    with pd.ExcelFile(load("cadiz-ss3"), engine="openpyxl") as book:
        for series, name in {
            "PELAGO": "Pelago",
            "ECOCADIZ": "Ecocadiz",
            "ECOCADIZ-RECLUTAS": "EcocadizRec",
        }.items():
            numbers = at_length(pd.read_excel(book, f"Catchlen_{name}", index_col="year"))
            assert keyed(db, AT_LENGTH, series) == pytest.approx(numbers)
            biomass = "SELECT year, biomass_t FROM obs.survey_biomass JOIN obs.surveys USING (survey) WHERE series = %s"
            assert keyed(db, biomass, series) == pytest.approx(
                pd.read_excel(book, f"Survey_{name}", index_col="year").obs.to_dict()
            )
        catch = pd.read_excel(book, "Catch", index_col=[0, 1])
        fleet = pd.read_excel(book, "CLengAgeFleet")
    # The workbook names a quarter by its middle month.
    assert keyed(db, "SELECT year, quarter * 3 - 1, tonnes FROM obs.annual_catch") == pytest.approx(
        catch.catch.to_dict()
    )
    raised = "SELECT year, quarter * 3 - 1, length_cm, number FROM obs.raised_lengths"
    thousands = fleet.groupby(["year", "month", fleet.length - 0.25])["count"].sum()
    assert keyed(db, raised) == pytest.approx((thousands * 1000).to_dict())


def test_megs_tows_keep_blank_counts_unknown(load, db, tmp_path):
    tows = pd.read_csv(load("megs-tows", "--rejects", tmp_path / "bad.csv"), encoding="latin-1")
    assert set(pd.read_csv(tmp_path / "bad.csv").rejected_line) == set(tows.index[tows.Year == 1900] + 2)
    tows = tows[tows.Year == 2019]
    times = pd.to_datetime(tows[["Year", "Month", "Day", "Hour", "Minutes"]], utc=True)
    seconds = (times - pd.Timestamp("2019", tz="UTC")).dt.total_seconds().sum()
    assert fetch(
        db,
        """SELECT count(*), sum(volume_m3), sum(latitude), sum(longitude), sum(temperature_c),
                  sum(extract(epoch FROM time - '2019-01-01 00:00Z'))::float FROM obs.tows""",
    ) == [
        pytest.approx((len(tows), *tows[["VolFilt", "declat", "declon", "Temp20m"]].sum(), seconds), rel=1e-9)
    ]
    for species, prefix, stages in [
        ("Scomber scombrus", "Mac", "12345"),
        ("Trachurus trachurus", "Hom", "1234"),
    ]:
        for stage in stages:
            counts = tows[prefix + stage]
            raised = (counts * tows[prefix + "Factor"]).mask(counts == 0, 0)
            assert fetch(
                db,
                """SELECT count(*) - count(count), count(*) FILTER (WHERE count = 0), sum(count * raising_factor)
                   FROM obs.eggs WHERE species = %s AND stage = %s""",
                species,
                stage,
            ) == [pytest.approx((raised.isna().sum(), (counts == 0).sum(), raised.sum()))]


def test_megs_adults_need_their_bad_lines_set_aside(load, db, tmp_path):
    load("megs-adults", exit_code=1)
    fish = pd.read_csv(load("megs-adults", "--rejects", tmp_path / "bad.csv"), encoding="latin-1")
    two_places = fish.groupby(["Period", "Country", "Haul"]).Lat.transform("nunique") > 1
    bad = two_places | (fish.Wov >= fish.Wt)
    assert pd.read_csv(tmp_path / "bad.csv").rejected_line.tolist() == (fish.index[bad] + 2).tolist()
    fish = fish[~bad]
    ages = pd.to_numeric(fish.Age, errors="coerce")
    assert fish_totals(db) == pytest.approx(
        (len(fish), *fish[["Length ", "Wt", "Wov"]].sum(), ages[ages.between(0, 99)].sum())
    )
    assert fetch(db, "SELECT count(*) FROM obs.samples") == [
        (fish.groupby(["Period", "Country", "Haul"]).ngroups,)
    ]


@pytest.mark.parametrize(
    "name, kind, options",
    [
        ("rockfish", "fish", []),
        ("pelago", "fish", ["--sheet", "PELAGO17_ANE_DB"]),
        ("ecocadiz", "survey-lengths", []),
        ("cadiz-acoustic", "survey-lengths", ["--sheet", "AbundanciaPort"]),
        ("cadiz-ss3", "survey-lengths", ["--sheet", "Catchlen_Pelago"]),
        ("megs-tows", "tows", []),
        ("megs-adults", "fish", []),
    ],
)
def test_with_no_profile_nothing_is_guessed(name, kind, options, shared, pilchard, tmp_path):
    path, draft = shared / "raw" / FILES[name], tmp_path / "draft.toml"
    assert f"{kind} needs a column" in pilchard("load", kind, path, *options, exit_code=1).output
    pilchard("inspect", path, "--kind", kind, "--out", draft, *options)
    assert "NEEDED" in draft.read_text(encoding="utf-8")
