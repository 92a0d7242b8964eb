"""Each numbered question of docs/sql.md, against an answer from the demo's raw files by pandas and statsmodels."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.proportion import proportion_confint

from pilchard.demo.fleet_simulator import WEIGHT_AT_LENGTH
from tests.analysis.traps import ADDED_TONNES, ANCHOVY, EXCLUDED_HAUL, EXCLUDED_TOW, INVALID_HAUL, SARDINE

PAGE = (Path(__file__).parents[2] / "docs/sql.md").read_text(encoding="utf-8")
QUERIES = {
    int(n): sql for n, sql in re.findall(r"^### (\d+)\..*?```sql\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE)
}


@pytest.fixture(scope="module")
def raw(demo):
    def read(name):
        return pd.read_csv(demo.folder / "files" / f"{name}.csv", dtype={"tow": str})

    def sardine(rows):
        return rows[rows["species"] == SARDINE]

    surveys, strata = read("acoustic-survey/surveys"), read("acoustic-survey/strata")
    hauls = read("acoustic-survey/samples").merge(surveys).merge(strata)
    hauls["is_used"] = ~((hauls["year"] == 2009) & hauls["sample"].isin([EXCLUDED_HAUL, INVALID_HAUL]))
    fish = read("acoustic-survey/fish").assign(line=lambda rows: rows.index + 2).merge(hauls)
    fish["mature"] = fish["maturity_stage"].map({1: 0, 2: 1})
    tows = read("egg-survey/tows").merge(read("egg-survey/surveys")).query(f"tow != {EXCLUDED_TOW!r}")
    tows = tows.merge(
        read("egg-survey/eggs").groupby(["survey", "tow"])["count"].sum().reset_index(), how="left"
    )
    tows["density"] = tows["count"].fillna(0) * tows["depth_m"] / tows["volume_m3"]
    landings = read("fleet/landings").sort_values("landing")
    landings = landings.assign(
        year=landings["date"].str[:4].astype(int), month=landings["date"].str[5:7].astype(int)
    )
    corrected = landings.query(f"species == {ANCHOVY!r} and year == 2020").index[0]
    landings.loc[corrected, "tonnes"] += ADDED_TONNES
    anchovy = landings[landings["species"] == ANCHOVY].groupby("year")["tonnes"].sum()
    return SimpleNamespace(
        hauls=hauls[hauls["is_used"]],
        fish=fish[fish["is_used"]],
        sardine=sardine(fish[fish["is_used"]]),
        # The stored L50s were fitted before the two hauls were taken out.
        females=sardine(fish).query("sex == 'F'").dropna(subset="mature"),
        biomass=sardine(read("acoustic-survey/survey-biomass")).merge(surveys).merge(strata),
        lengths=sardine(read("acoustic-survey/survey-lengths")).merge(surveys),
        tows=tows,
        landings=landings,
        landed=sardine(landings),
        anchovy=anchovy,
        quota=read("fleet/quotas").query(f"species == {ANCHOVY!r}").groupby("year")["tonnes"].sum(),
    )


def l50(fish):
    fit = sm.GLM(fish["mature"], sm.add_constant(fish["length_cm"]), sm.families.Binomial()).fit()
    return -fit.params["const"] / fit.params["length_cm"]


def mature_at_length(raw):
    fish = raw.females.query("year == 2020")
    return fish.groupby(np.floor(fish["length_cm"]))["mature"].mean()


def mean_in_the_sea(raw):
    return raw.lengths.groupby("year").apply(
        lambda year: np.average(year["length_cm"] + year["class_width_cm"] / 2, weights=year["number"])
    )


def l50_on_biomass(raw):
    both = raw.females.groupby(["stock", "year"]).apply(l50).to_frame("l50")
    both["biomass"] = raw.biomass.groupby(["stock", "year"])["biomass_t"].sum()
    return both.groupby("stock").apply(lambda s: pd.Series([s["l50"].corr(s["biomass"]), len(s)]))


def prevalence(raw):
    def of_stock(counts):
        infected, examined = (counts > 0).sum(), counts.count()
        return pd.Series([2020, infected / examined, *proportion_confint(infected, examined, method="beta")])

    return raw.sardine.query("year == 2020").groupby("stock").apply(lambda s: of_stock(s["parasite_count"]))


def since_publishing(raw):
    now, before = (np.array([0, -ADDED_TONNES]) + raw.anchovy[2020]) / raw.quota[2020]
    return [("Paper", "quota_used_total", 2020, before, now, "changed")]


ANSWERS = {
    1: lambda raw: raw.sardine.groupby("year")["length_cm"].count(),
    2: lambda raw: raw.sardine.groupby(["stock", "length_type"])["length_cm"].mean(),
    3: mature_at_length,
    4: lambda raw: raw.hauls.groupby("stratum").size(),
    5: lambda raw: [(f.weight_g, "fish.csv", f.line) for f in raw.fish.nlargest(3, "weight_g").itertuples()],
    6: lambda raw: raw.biomass.groupby(["stock", "year"])["biomass_t"].agg(["sum", "count"]),
    7: mean_in_the_sea,
    8: lambda raw: raw.tows.groupby("year")["density"].agg(["mean", lambda density: (density > 0).mean()]),
    9: lambda raw: raw.tows.groupby(np.floor(raw.tows["temperature_c"]))["density"].agg(["size", "mean"]),
    10: lambda raw: raw.landed.groupby("year")["tonnes"].sum(),
    11: lambda raw: (
        raw.landings.query("year == 2020").groupby("vessel").agg({"tonnes": "sum", "landing": "nunique"})
    ).nlargest(5, "tonnes"),
    12: lambda raw: raw.landed.groupby("month")["tonnes"].sum(),
    14: lambda raw: raw.anchovy / raw.quota,
    15: lambda raw: (
        raw.landed.groupby("year")["tonnes"].sum() / raw.biomass.groupby("year")["biomass_t"].sum()
    ).dropna(),
    16: lambda raw: (
        raw.females.query("year == 2020").groupby("stock").apply(lambda s: pd.Series([len(s), l50(s)]))
    ),
    # Ward and others (2017) print 305,086 t, from a spawning fraction that is rounded otherwise than their table's.
    17: lambda raw: [(2017, pytest.approx(305_086, rel=0.01))],
    18: l50_on_biomass,
    19: prevalence,
    20: since_publishing,
}


@pytest.mark.parametrize("number", ANSWERS)
def test_the_query_gives_the_independent_answer(tried, raw, number):
    expected, found = ANSWERS[number](raw), tried.sql(QUERIES[number])
    if number == 20:
        # The other published run was left unrefreshed when the two hauls were taken out.
        assert found.query("indicator == 'l50'")["state"].tolist() == ["awaiting refresh"]
        found = found.query("indicator != 'l50'")
    if not isinstance(expected, list):
        expected = list(expected.reset_index().itertuples(index=False))
    assert len(found) == len(expected) > 0
    for ours, theirs in zip(found.itertuples(index=False), expected, strict=True):
        assert list(ours) == [pytest.approx(v, rel=1e-6) if isinstance(v, float) else v for v in theirs]


def test_question_13_counts_fish_that_weigh_what_was_landed(tried, raw):
    assert sorted([*ANSWERS, 13]) == sorted(QUERIES) == list(range(1, 21))
    found = tried.sql(QUERIES[13]).set_index("year")
    classes = tried.sql("SELECT * FROM analysis.catch_at_length WHERE species = :name", name=SARDINE)
    a, b = WEIGHT_AT_LENGTH[SARDINE]
    mean_g = classes.groupby("year").apply(
        lambda c: np.average(a * (c["length_cm"] + 0.25) ** b, weights=c["number"])
    )
    tonnes = found["fish"] * mean_g / 1e6 / found["raised_share"]
    assert tonnes.to_dict() == pytest.approx(raw.landed.groupby("year")["tonnes"].sum().to_dict())
