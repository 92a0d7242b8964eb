"""Categorise each landing of a species by the rule in force on its date.

A landing with too many juveniles is juvenile bycatch. Otherwise it is directed if the species' share is large
enough; if not, its juveniles and adults go to their bycatch allowances. The juveniles are judged from the
landing's own sample or else from the pools that raised it.
"""

from collections.abc import Callable, Iterator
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
from ..engine.method import ByGroup, Frames, Group, Key, Method, Results
from ..engine.parameters import Parameters, Species
from ..engine.source import Source
from .categories import categorise, juvenile_parts, published_rules
from .fleet import (
    IN_DAYS,
    by_year,
    changed_years,
    days_of,
    read_fleet,
    read_year,
    require_landed,
    rows_of_landings,
    warn_of_months,
)
from .pools import class_weight_g
from .port_samples import Sampling, read_port_lengths, read_sampling, resampled_landings
from .raised import find_calculation
from .sizes import cutoff_class, length_as
from .text_keys import Grouped


class Params(Parameters):
    species: Species
    rules: Literal["stored", "published"] = Field(
        "stored", description="The loaded category-rules, or South Africa's for sardine, of 1998 and 2003."
    )
    catch_at_length: str | None = Field(
        None, description="The catch-at-length calculation that gives the sizes. Needed if there are several."
    )


def read_rules(source: Source, species: str, rules: str) -> pd.DataFrame:
    """Return the stored or the published rules, in order of their start."""
    if rules == "published":
        return published_rules()
    source.use(CategoryRule, species)
    return source.frame(f"SELECT {', '.join(published_rules().columns)} FROM category_rules")


def _read_raising(source: Source, calculation: str) -> Frames:
    """Declare the samples, matches and pools of a catch-at-length calculation, and return how it used them."""
    parameters = source.use_results(calculation, RaisingMatch).parameters
    source.use_results(calculation, RaisingPoolLength)
    sampling = Sampling(**{name: parameters[name] for name in Sampling.model_fields})
    years = source.group_digests(calculation)
    return read_sampling(source, sampling) | {
        "raising": pd.DataFrame({"year": years["label"].astype(int), "digest": years["digest"]}),
        "weights": source.results(calculation, RaisingCoverage)[["weight_a", "weight_b"]].iloc[:1],
        "settings": pd.DataFrame({"json": [sampling.model_dump_json()]}),
    }


def read(source: Source, p: Params) -> Frames:
    rules = read_rules(source, p.species, p.rules)
    if rules.empty:
        raise PilchardError(
            f"No category rule is stored for {p.species}. Load category-rules, "
            "or take South Africa's rules for sardine with -p rules=published."
        )
    frames = read_fleet(source, p.species, required=False, with_sets=False)
    require_landed(frames["landed"], p.species)
    calculation = find_calculation(source, "catch-at-length", p.species, p.catch_at_length, "catch_at_length")
    if calculation is None:
        source.warn("the test for juveniles needs lengths: run catch-at-length, then refresh")
        return frames | {"rules": rules}
    frames |= _read_raising(source, calculation)
    length_type = frames["sampling"]["length_type"].iloc[0]
    cutoffs = [
        cutoff_class(length_as(cm, stated, length_type, frames["conversions"]))
        for cm, stated in zip(rules["adult_length_cm"], rules["length_type"], strict=True)
    ]
    return frames | {"rules": rules.assign(cutoff_cm=cutoffs)}


def _sampling(frames: Frames) -> Sampling:
    return Sampling.model_validate_json(frames["settings"]["json"].iloc[0])


def _read_year(source: Source, frames: Frames, p: Params, key: Key) -> Frames:
    found = read_year(source, frames, p, key)
    if "sampling" in frames:
        landings = f"SELECT landing FROM landings WHERE {IN_DAYS}"
        found["samples"] = read_port_lengths(
            source, frames, _sampling(frames), landings, **days_of(key["year"])
        )
        found["matches"] = source.group_frame(
            "SELECT landing, pool, tonnes FROM raising_matches WHERE year = %(year)s AND pool IS NOT NULL",
            **key,
        )
        found["pool_lengths"] = source.group_frame(
            "SELECT pool, length_cm, class_width_cm, weight_g FROM raising_pool_lengths WHERE year = %(year)s",
            **key,
        )
    return found


def _changed(source: Source, frames: Frames, p: Params) -> Callable[[Key], bool]:
    return changed_years(
        source, frames, resampled_landings(source, _sampling(frames)) if "sampling" in frames else []
    )


def _shares(landings: pd.DataFrame, species: str) -> pd.DataFrame:
    """Return each landing that has the species, with its `tonnes` and its `species_share` of the mass."""
    by_landing, tonnes = Grouped(landings["landing"]), landings["tonnes"].to_numpy()
    ours = by_landing.sum(tonnes * landings["species"].eq(species).to_numpy())
    shares = by_landing.table(
        landings, ["landing", "year", "date"], tonnes=ours, total_t=by_landing.sum(tonnes)
    )
    shares = shares[ours > 0].reset_index(drop=True)
    return shares.assign(species_share=shares["tonnes"] / shares.pop("total_t"))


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
    warn_of_months(frames, group)
    frames = frames | {"landings": _shares(frames["landings"], p.species)}
    if frames["landings"].empty:
        return {}
    if "samples" in frames:
        samples = rows_of_landings(frames["samples"], frames["landings"]["landing"])
        frames["samples"] = samples.assign(weight_g=class_weight_g(samples, *frames["weights"].iloc[0]))
    rows = pd.concat(_under_each_rule(frames), ignore_index=True).assign(species=p.species)
    rows = rows.reindex(columns=[column.name for column in LandingCategory.data_columns()])
    allowances = Grouped.by(rows, ["category", "allowance"])
    totals = allowances.table(
        rows,
        CatchByAllowance.key_columns(),
        landings=np.bincount(allowances.of_row),
        tonnes=allowances.sum(rows["tonnes"]),
        unsized_t=allowances.sum(rows["tonnes"] * rows["status"].eq("no lengths")),
    )
    return {CatchByAllowance: totals, LandingCategory: rows}


METHOD = Method(
    parameters=Params,
    read=read,
    split=by_year,
    by_group=ByGroup(read=_read_year, changed=_changed),
    compute=compute,
    writes=[CatchByAllowance, LandingCategory],
    show=["year", "category", "allowance", "landings", "tonnes", "unsized_t"],
)
