"""Catch against each total allowable catch and bycatch allowance.

The catch comes from a stored landing-categories calculation where its rules cover the year. Otherwise, and for
a quota on the total, it comes from the annual totals, or else from the landings.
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
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import Parameters, Species
from ..engine.source import Source
from .fleet import read_landings
from .raised import find_calculation
from .sharing import with_targets
from .totals import catch_by_category, read_annual_catch

_CATEGORISED = ["species", "year", "category", "allowance", "tonnes"]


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


def _read_categorised(source: Source, p: Params, species: list[str]) -> pd.DataFrame:
    if p.landing_categories and p.species is None:
        raise PilchardError("landing_categories names one species' calculation: add -p species=NAME.")
    names = [
        find_calculation(source, "landing-categories", one, p.landing_categories, "landing_categories")
        for one in species
    ]
    found = [source.results(name, CatchByAllowance)[_CATEGORISED] for name in names if name]
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=_CATEGORISED)


def read(source: Source, p: Params) -> Frames:
    source.use(Quota, p.species)
    quotas = source.frame("SELECT species, year, lower(allowance) AS allowance, season, tonnes FROM quotas")
    if quotas.empty:
        raise PilchardError(f"No quota is stored for {p.species or 'any species'}. Load them as quotas.")
    catch = with_targets(read_landings(source), p.target_share)
    catch["category"] = catch["declared_category"].fillna(catch["category"])
    return {
        "quotas": quotas,
        "totals": read_annual_catch(source, p.species),
        "landed": catch.groupby(["species", "year", "category"], as_index=False)[["tonnes"]].sum(),
        "categorised": _read_categorised(source, p, list(quotas["species"].unique())),
    }


def _by_rules(allowance: str, categorised: pd.DataFrame, official_t: float) -> dict[str, Any]:
    assigned_to = (
        categorised["category" if allowance in CATEGORIES else "allowance"].astype("str").str.lower()
    )
    unassigned_t = categorised.loc[assigned_to.isna(), "tonnes"].sum()
    status = "some catch could not be assigned" if unassigned_t else "ok"
    if categorised["tonnes"].sum() < 0.99 * official_t:
        status = "the landings fall short of the annual total"
    return {
        "catch_t": categorised.loc[assigned_to == allowance, "tonnes"].sum(),
        "catch_source": "category rules",
        "unassigned_t": unassigned_t,
        "status": status,
    }


def _catch(allowance: str, frames: Frames, official: dict[str, float]) -> dict[str, Any]:
    if allowance != "total" and frames["categorised"]["category"].notna().any():
        return _by_rules(allowance, frames["categorised"], sum(official.values()))
    if allowance not in ("total", *CATEGORIES):
        return {"catch_t": np.nan, "status": "no landing-categories calculation covers the year"}
    wanted = CATEGORIES if allowance == "total" else (allowance,)
    if totals := [official[category] for category in wanted if category in official]:
        return {"catch_t": sum(totals), "catch_source": "annual totals", "status": "ok"}
    if len(landed := frames["landed"]):
        catch_t = landed.loc[landed["category"].isin(wanted), "tonnes"].sum()
        return {"catch_t": catch_t, "catch_source": "landings", "status": "ok"}
    return {"catch_t": np.nan, "status": "no catch: load annual-catch or landings"}


def compute(frames: Frames, p: Params, group: Group) -> Results:
    official = catch_by_category(frames["totals"], group.warn) if len(frames["totals"]) else {}
    rows = []
    for allowance, seasons in frames["quotas"].groupby("allowance"):
        whole = seasons[seasons["season"].isna()]
        if 0 < len(whole) < len(seasons):
            group.warn(f"the {allowance} quota is stored for the year and for seasons; the year's was used")
        quota_t = (whole if len(whole) else seasons)["tonnes"].sum()
        rows.append({"allowance": allowance, "quota_t": quota_t} | _catch(str(allowance), frames, official))
    use = pd.DataFrame(rows)
    use["remaining_t"] = (use["quota_t"] - use["catch_t"]).round(6)
    use["used_share"] = use["catch_t"] / use["quota_t"]
    use["is_exceeded"] = use["remaining_t"].astype("Float64") < 0
    return {QuotaUse: use}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["species", "year"]),
    compute=compute,
    writes=[QuotaUse],
    show=["species", "year", "allowance", "quota_t", "catch_t", "used_share", "status"],
)
