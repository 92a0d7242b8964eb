"""Categorise each landing of a species by the rule in force on its date.

A landing with too many juveniles is juvenile bycatch. Otherwise it is directed if the species' share is large
enough; if not, its juveniles and adults go to their bycatch allowances. The juveniles are judged from the
landing's own sample or else from the pools that raised it.
"""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models.inputs.management import CategoryRule
from ...models.results.catches import (
    CatchByAllowance,
    LandingCategory,
    RaisingCoverage,
    RaisingMatch,
    RaisingPoolLength,
)
from ..engine.method import Frames, Group, Method, Results
from ..engine.parameters import Parameters, Species
from ..engine.source import Source
from ..lengths import read_conversions
from .categories import categorise, juvenile_parts, published_rules
from .fleet import by_year, read_landings, require_landed, with_years
from .pools import class_weight_g
from .port_samples import Sampling, read_port_lengths
from .raised import find_calculation
from .sizes import cutoff_class, length_as


class Params(Parameters):
    species: Species
    rules: Literal["stored", "published"] = Field(
        "stored", description="The loaded category-rules, or South Africa's for sardine, of 1998 and 2003."
    )
    catch_at_length: str | None = Field(
        None, description="The catch-at-length calculation that gives the sizes. Needed if there are several."
    )


def _read_rules(source: Source, p: Params) -> pd.DataFrame:
    if p.rules == "published":
        return published_rules()
    source.use(CategoryRule, p.species)
    rules = source.frame(f"SELECT {', '.join(published_rules().columns)} FROM category_rules")
    if rules.empty:
        raise PilchardError(
            f"No category rule is stored for {p.species}. Load category-rules, "
            "or take South Africa's rules for sardine with -p rules=published."
        )
    return rules


def _read_shares(source: Source, species: str) -> pd.DataFrame:
    landings = read_landings(source)
    landings["total_t"] = landings.groupby("landing", sort=False)["tonnes"].transform("sum")
    ours = landings[(landings["species"] == species) & (landings["tonnes"] > 0)]
    require_landed(ours, species)
    ours = ours.groupby(["landing", "year", "date", "total_t"], as_index=False, sort=False)[["tonnes"]].sum()
    return ours.assign(species_share=ours["tonnes"] / ours.pop("total_t"))


def _read_sizes(source: Source, calculation: str, landings: pd.DataFrame) -> tuple[Frames, str | None]:
    """Return the samples, matches and pools of a catch-at-length calculation, and their type of length."""
    parameters = source.use_results(calculation, RaisingMatch).parameters
    samples, length_type = read_port_lengths(
        source, Sampling(**{name: parameters[name] for name in Sampling.model_fields})
    )
    a, b = source.results(calculation, RaisingCoverage)[["weight_a", "weight_b"]].iloc[0]
    return {
        "samples": with_years(samples.assign(weight_g=class_weight_g(samples, a, b)), landings),
        "matches": source.frame(
            "SELECT year, landing, pool, tonnes FROM raising_matches WHERE pool IS NOT NULL"
        ),
        "pool_lengths": source.results(calculation, RaisingPoolLength),
    }, length_type


def read(source: Source, p: Params) -> Frames:
    rules, landings = _read_rules(source, p), _read_shares(source, p.species)
    calculation = find_calculation(source, "catch-at-length", p.species, p.catch_at_length, "catch_at_length")
    if calculation is None:
        source.warn("the test for juveniles needs lengths: run catch-at-length, then refresh")
        return {"landings": landings, "rules": rules}
    sizes, length_type = _read_sizes(source, calculation, landings)
    conversions = read_conversions(source, p.species)
    cutoffs = [
        cutoff_class(length_as(cm, stated, length_type, conversions))
        for cm, stated in zip(rules["adult_length_cm"], rules["length_type"], strict=True)
    ]
    return {"landings": landings, "rules": rules.assign(cutoff_cm=cutoffs)} | sizes


def _under_each_rule(frames: Frames) -> Iterator[pd.DataFrame]:
    in_force = np.searchsorted(frames["rules"]["start_date"], frames["landings"]["date"], side="right") - 1
    for number in np.unique(in_force):
        landings = frames["landings"][in_force == number]
        if number < 0:
            yield landings.assign(status="no rule in force")
            continue
        rule = frames["rules"].iloc[number]
        parts = np.nan
        if "samples" in frames:
            sizes = frames["samples"], frames["matches"], frames["pool_lengths"]
            parts = juvenile_parts(landings["landing"], *sizes, rule["cutoff_cm"])
        yield categorise(landings.assign(juvenile_part=parts), rule)


def compute(frames: Frames, p: Params, group: Group) -> Results:
    rows = pd.concat(_under_each_rule(frames), ignore_index=True).assign(species=p.species)
    rows = rows.reindex(columns=[column.name for column in LandingCategory.data_columns()])
    totals = (
        rows.assign(unsized_t=rows["tonnes"] * rows["status"].eq("no lengths"))
        .groupby(CatchByAllowance.key_columns(), dropna=False, as_index=False)
        .agg(landings=("landing", "size"), tonnes=("tonnes", "sum"), unsized_t=("unsized_t", "sum"))
    )
    return {CatchByAllowance: totals, LandingCategory: rows}


METHOD = Method(
    parameters=Params,
    read=read,
    split=by_year,
    compute=compute,
    writes=[CatchByAllowance, LandingCategory],
    show=["year", "category", "allowance", "landings", "tonnes", "unsized_t"],
)
