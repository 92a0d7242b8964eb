"""Catch against each total allowable catch and bycatch allowance.

The catch comes from a stored landing-categories calculation where its rules cover the year. Otherwise, and for
a quota on the total, it comes from the annual totals, and from the landings for any part that those leave out.
"""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models.columns import CATEGORIES
from ...models.inputs.management import Quota
from ...models.results.catches import CatchByAllowance
from ...models.results.indicators import QuotaUse
from ..catch_gaps import status_of
from ..catch_totals import count_once, without_discards
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import Parameters, Species
from ..engine.source import Source
from .fleet import BY_YEAR, read_fleet
from .landing_categories import read_rules
from .raised import IncludeDiscards, find_calculation
from .totals import read_annual_catch
from .year_catch import landed_parts, missing_totals, year_catch

_CATEGORISED = ["species", "year", "category", "allowance", "tonnes"]
_RULES = ["start_date", "juvenile_allowance", "adult_allowance"]


class Params(Parameters):
    species: Species | None = Field(None, description="Only this species. By default, all that have a quota.")
    landing_categories: str | None = Field(
        None, description="The species' landing-categories calculation. Needed if it has several."
    )
    target_share: float = Field(
        0.5,
        ge=0,
        lt=1,
        description="With no rules, undeclared catch is directed above this part of a landing.",
    )
    include_discards: IncludeDiscards = True


def _read_categorised(source: Source, p: Params, species: list[str]) -> Frames:
    """Return the `categorised` catch, and the allowances that each species' `rules` name."""
    if p.landing_categories and p.species is None:
        raise PilchardError("landing_categories names one species' calculation: add -p species=NAME.")
    categorised, rules = [], []
    for one in species:
        if name := find_calculation(
            source, "landing-categories", one, p.landing_categories, "landing_categories"
        ):
            categorised.append(source.results(name, CatchByAllowance)[_CATEGORISED])
            stored = read_rules(source, one, source.reading.upstream[name].parameters["rules"])
            rules.append(stored[_RULES].assign(species=one))
    return {
        "categorised": pd.concat(categorised, ignore_index=True)
        if rules
        else pd.DataFrame(columns=_CATEGORISED),
        "rules": pd.concat(rules, ignore_index=True) if rules else pd.DataFrame(columns=_RULES),
    }


def read(source: Source, p: Params) -> Frames:
    source.use(Quota, p.species)
    quotas = source.frame("SELECT species, year, lower(allowance) AS allowance, season, tonnes FROM quotas")
    if quotas.empty:
        raise PilchardError(f"No quota is stored for {p.species or 'any species'}. Load them as quotas.")
    totals = read_annual_catch(source, p.species)
    totals = totals if p.include_discards else without_discards(totals, "tonnes")
    fleet = read_fleet(source, p.species, required=False, with_sets=bool(totals["stock"].notna().any()))
    categorised = _read_categorised(source, p, list(quotas["species"].unique()))
    return {"quotas": quotas, "totals": totals, "missing": missing_totals(totals)} | fleet | categorised


def _named_allowances(rules: pd.DataFrame, year: int) -> set[str]:
    """Return the allowances of the rules that are in force at some time in the year."""
    ends = rules["start_date"].shift(-1)
    in_force = rules[(rules["start_date"].dt.year <= year) & ~(ends <= pd.Timestamp(year, 1, 1))]
    return {name.lower() for name in [*in_force["juvenile_allowance"], *in_force["adult_allowance"]]}


def _by_rules(allowance: str, frames: Frames, year: int) -> dict[str, Any]:
    categorised = frames["categorised"]
    named = _named_allowances(frames["rules"], year)
    if allowance not in (*CATEGORIES, *named):
        return {
            "catch_t": np.nan,
            "status": f"no rule names this allowance: they name {', '.join(sorted(named))}",
        }
    assigned_to = (
        categorised["category" if allowance in CATEGORIES else "allowance"].astype("str").str.lower()
    )
    unassigned_t = categorised.loc[assigned_to.isna(), "tonnes"].sum()
    official_t = count_once(without_discards(frames["totals"], "tonnes"), "tonnes")["tonnes"].sum()
    problem = "some catch could not be assigned" if unassigned_t else None
    if categorised["tonnes"].sum() < 0.99 * official_t:
        problem = "the landings fall short of the annual total"
    return {
        "catch_t": categorised.loc[assigned_to == allowance, "tonnes"].sum(),
        "catch_source": "category rules",
        "unassigned_t": unassigned_t,
        "discards": "not included",
        "status": status_of([problem, *frames["gaps"]["problem"]]),
    }


def _catch(allowance: str, frames: Frames, landed: pd.DataFrame, group: Group) -> dict[str, Any]:
    if allowance != "total" and frames["categorised"]["category"].notna().any():
        return _by_rules(allowance, frames, group.key["year"])
    if allowance not in ("total", *CATEGORIES):
        return {"catch_t": np.nan, "status": "no landing-categories calculation covers the year"}
    totals, missing, gaps = frames["totals"], frames["missing"], list(frames["gaps"]["problem"])
    if allowance != "total":
        if len(landed) and not any(rows["category"].eq(allowance).any() for rows in (totals, landed)):
            landed = pd.DataFrame([{"category": allowance, "tonnes": 0.0}])
        totals, landed = (rows[rows["category"] == allowance] for rows in (totals, landed))
        missing = missing[missing["category"].isna() | (missing["category"] == allowance)]
    catch = year_catch(totals, landed, missing, gaps, group.warn)
    return {
        "catch_t": catch.tonnes,
        "catch_source": catch.source,
        "discards": catch.discards,
        "status": status_of(catch.problems) if catch.source else "no catch: load annual-catch or landings",
    }


def compute(frames: Frames, p: Params, group: Group) -> Results:
    landed = landed_parts(frames, group.key["species"], p.target_share)
    rows = []
    for allowance, seasons in frames["quotas"].groupby("allowance"):
        whole = seasons[seasons["season"].isna()]
        if 0 < len(whole) < len(seasons):
            group.warn(f"the {allowance} quota is stored for the year and for seasons; the year's was used")
        quota_t = (whole if len(whole) else seasons)["tonnes"].sum()
        rows.append(
            {"allowance": allowance, "quota_t": quota_t} | _catch(str(allowance), frames, landed, group)
        )
    use = pd.DataFrame(rows)
    use["remaining_t"] = (use["quota_t"] - use["catch_t"]).round(6)
    use["used_share"] = use["catch_t"] / use["quota_t"]
    use["is_exceeded"] = use["remaining_t"].astype("Float64") < 0
    return {QuotaUse: use}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["species", "year"]),
    by_group=BY_YEAR,
    compute=compute,
    writes=[QuotaUse],
    show=["species", "year", "allowance", "quota_t", "catch_t", "used_share", "status"],
)
