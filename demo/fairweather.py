"""South African sardine and anchovy to 2005, from the tables of Fairweather and others (2006)."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .chapter import Calculation, Chapter, Comparison
from .published import read_table, write_tables

_SOURCE = "Fairweather and others (2006)"
_SARDINE, _ANCHOVY = "Sardinops sagax", "Engraulis encrasicolus"
_SPECIES = {"sardine": _SARDINE, "anchovy": _ANCHOVY, "round_herring": "Etrumeus whiteheadi"}
_LAST_VPA_YEAR = 1982

# Each series of Table 5, under the prefix of its columns.
_L50 = {
    "commercial": ("Sardine L50, commercial", _SARDINE),
    "survey": ("Sardine L50, survey", _SARDINE),
    "anchovy": ("Anchovy L50, survey", _ANCHOVY),
}
_MORTALITY = {
    "f_assessment": "Sardine F, 2004 assessment",
    "f_ecosim": "Sardine F, Ecosim",
    "z_baird": "Sardine Z, Baird",
    "z_kerstan": "Sardine Z, Kerstan",
    "z_ecosim": "Sardine Z, Ecosim",
}


def _published(axis: str, series: str) -> dict[str, Any]:
    return {axis: "yearly-series.value", f"{axis}_where": {"series": series}}


_COMMERCIAL = _published("y", _L50["commercial"][0]) | {"species": _SARDINE}
_BAIRD, _KERSTAN = (_published("y", _MORTALITY[z]) | {"species": _SARDINE} for z in ("z_baird", "z_kerstan"))
_BIOMASS = {"x": "survey-biomass.biomass_t", "x_where": {"series": ["VPA", "Spawner"]}}
# Name, what it regresses, the printed r², and its parameters.
_REGRESSIONS = [
    ("l50-biomass", "commercial L50 on sardine biomass", 0.45, _COMMERCIAL | _BIOMASS),
    ("l50-biomass-to-1982", "the same, to 1982", 0.60, _COMMERCIAL | _BIOMASS | {"to_year": 1982}),
    ("l50-biomass-from-1984", "the same, from 1984", 0.31, _COMMERCIAL | _BIOMASS | {"from_year": 1984}),
    (
        "survey-l50",
        "survey L50 on commercial L50",
        0.23,
        _published("y", _L50["survey"][0]) | _published("x", _L50["commercial"][0]),
    ),
    (
        "anchovy-l50",
        "anchovy L50 on anchovy biomass",
        0.01,
        _published("y", _L50["anchovy"][0])
        | {"x": _BIOMASS["x"], "x_where": {"series": "Spawner"}, "species": _ANCHOVY},
    ),
    (
        "fishing-mortality",
        "F on the 2004 assessment's F",
        0.81,
        {"y": "fairweather-exploitation.fishing_mortality"} | _published("x", _MORTALITY["f_assessment"]),
    ),
    (
        "ecosim-fishing-mortality",
        "F on Ecosim's F",
        0.55,
        {"y": "fairweather-exploitation.fishing_mortality"} | _published("x", _MORTALITY["f_ecosim"]),
    ),
    ("z-kerstan", "Baird's Z on Kerstan's", 0.99, _BAIRD | _published("x", _MORTALITY["z_kerstan"])),
    ("z-ecosim", "Baird's Z on Ecosim's", 0.08, _BAIRD | _published("x", _MORTALITY["z_ecosim"])),
    ("baird-biomass", "Baird's Z on sardine biomass", 0.35, _BAIRD | _BIOMASS),
    ("kerstan-biomass", "Kerstan's Z on sardine biomass", 0.31, _KERSTAN | _BIOMASS),
]
_NOTES = {
    "l50-biomass-from-1984": "n is 21, printed as 20",
    "anchovy-l50": "printed as below 0.01",
    "ecosim-fishing-mortality": "its own Table 7 gives 0.54",
}


def write(folder: Path, seed: int) -> Chapter:
    table7 = read_table("fairweather_table7")
    write_tables(folder, _biomass_and_catch() | {"yearly-series": _yearly_series(table7)})
    calculations = [
        Calculation("fairweather-exploitation", "exploitation", {"species": _SARDINE, "series": "Spawner"}),
        # A fit to some of the years overlaps the fit to them all.
        *(
            Calculation(f"fairweather-{name}", "regression", given, trial=name.startswith("l50-biomass-"))
            for name, _, _, given in _REGRESSIONS
        ),
    ]
    comparisons = [
        Comparison(
            f"r², {what}",
            printed,
            f"SELECT r_squared FROM derived.regression WHERE calculation = 'fairweather-{name}'",
            _NOTES.get(name, ""),
        )
        for name, what, printed, _ in _REGRESSIONS
    ]
    comparisons += [
        Comparison(
            f"Fishing mortality of sardine, {year}",
            printed,
            "SELECT fishing_mortality FROM derived.exploitation "
            f"WHERE calculation = 'fairweather-exploitation' AND year = {year}",
        )
        for year, printed in table7[["year", "f_survey"]].iloc[[0, -1]].itertuples(index=False)
    ]
    return Chapter(
        title="Indicators for South African sardine and anchovy, 1949 to 2005",
        simulated=False,
        calculations=calculations,
        comparisons=comparisons,
        notes=[f"Tables 1, 5 and 7 of {_SOURCE}. The fish and the catch at length are not published."],
    )


def _biomass_and_catch() -> dict[str, pd.DataFrame]:
    table = read_table("fairweather_table1").melt("year").dropna()
    table[["name", "quantity"]] = table["variable"].str.rsplit("_", n=1, expand=True)
    table = table.assign(species=table["name"].map(_SPECIES), tonnes=(1000 * table["value"]).round())
    biomass, catch = table[table["quantity"] == "biomass"], table[table["quantity"] != "biomass"]
    biomass = biomass.assign(series=np.where(biomass["year"] <= _LAST_VPA_YEAR, "VPA", "Spawner"))
    biomass = biomass.assign(survey=biomass["series"] + "-" + biomass["year"].astype(str))
    return {
        "species": pd.DataFrame({"species": list(_SPECIES.values())}),
        "strata": pd.DataFrame([{"stratum": "all", "stock": "total"}]),
        "surveys": biomass[["survey", "series", "year"]].drop_duplicates(),
        "survey-biomass": biomass[["survey", "species"]].assign(stratum="all", biomass_t=biomass["tonnes"]),
        "annual-catch": catch[["year", "species", "tonnes"]].assign(
            category=catch["quantity"].replace("catch", "directed")
        ),
    }


def _yearly_series(table7: pd.DataFrame) -> pd.DataFrame:
    table5 = read_table("fairweather_table5")
    l50 = [
        table5[["year"]].assign(
            series=series,
            species=species,
            value=table5[f"{prefix}_l50"],
            sd=table5[f"{prefix}_sd"],
            n=table5[f"{prefix}_n"].astype("Int64"),
            unit="cm, standard length",
            source=f"{_SOURCE}, Table 5",
        )
        for prefix, (series, species) in _L50.items()
    ]
    mortality = table7.rename(columns=_MORTALITY).melt("year", list(_MORTALITY.values()), "series")
    mortality = mortality.assign(species=_SARDINE, unit="per year", source=f"{_SOURCE}, Table 7")
    return pd.concat([*l50, mortality]).dropna(subset="value")
