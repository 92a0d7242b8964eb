"""The proportion of fish that carry a parasite, by stock, year and length, with exact binomial intervals.

Needs fish with a parasite_count. A fish's stock is that of its sample's stratum.
"""

import numpy as np
import pandas as pd
from pydantic import Field

from ...models import Fish
from ...models.results.reproduction import ParasitePrevalence, ParasitePrevalenceByYear
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.parameters import FromHauls, Species
from ..engine.source import Source
from ..lengths import MixedLengths, at_midpoints, class_floor, read_conversions, to_one_type
from ..sampled_fish import FISH, MONTH, Series, WantedLength, require, warn_of_gaps
from ..sampling_gaps import sampling_gaps
from ..stats.proportions import exact_interval

_COUNTS = ["n", "n_infected", "parasites"]
# Warn of a year that lacks fish which move prevalence by this much.
_NOTABLE_SHIFT = 0.05


class Params(FromHauls):
    species: Species
    series: Series = None
    by_series: bool = Field(False, description="Keep the survey series apart.")
    length_type: WantedLength = None
    class_width_cm: float = Field(
        1, ge=0.001, le=100, description="Width of the length classes, unless the fish's own are wider."
    )

    def keys(self) -> list[str]:
        return ["series", "stock", "year"] if self.by_series else ["stock", "year"]


def read(source: Source, p: Params) -> Frames:
    source.use(Fish, p.species, series=p.series)
    keys = ", ".join(p.keys())
    fish = source.frame(
        f"""SELECT {keys}, length_cm, length_type, class_width_cm, stratum, {MONTH},
                   nullif(sex, 'U') AS sex, sum(count) AS n,
                   sum(count * (parasite_count > 0)::int) AS n_infected,
                   sum(count::bigint * parasite_count) AS parasites
            FROM {FISH} WHERE parasite_count IS NOT NULL
            GROUP BY {keys}, length_cm, length_type, class_width_cm, stratum, month, nullif(sex, 'U')"""
    )
    remedy = "Load fish that have a parasite_count, 0 if none were found, with `pilchard load fish`."
    require(len(fish) > 0, "parasite counts", p.species, p.series, remedy)
    warn_of_gaps(source, fish, p.length_type)
    return {
        "fish": fish,
        "gaps": sampling_gaps(
            fish,
            p.keys(),
            ["stratum", "month", "sex"],
            lambda rows: rows["n_infected"].sum() / rows["n"].sum(),
            _NOTABLE_SHIFT,
        ),
        "not_examined": source.frame(
            f"SELECT {keys}, sum(count) AS n FROM {FISH} WHERE parasite_count IS NULL GROUP BY {keys}"
        ),
        "conversions": read_conversions(source, p.species),
    }


def split(frames: Frames, p: Params) -> Groups:
    return split_by(frames, p.keys())


def compute(frames: Frames, p: Params, group: Group) -> Results:
    fish = frames["fish"]
    measured = fish.dropna(subset="length_cm")
    for warning in frames["gaps"]["warning"]:
        group.warn(warning)
    year = _prevalence(fish[_COUNTS].sum().to_frame().T).assign(
        species=p.species,
        n_not_examined=frames["not_examined"]["n"].sum(),
        n_no_length=fish["n"].sum() - measured["n"].sum(),
        status="ok" if len(measured) else "no examined fish has a length",
        warnings="; ".join(group.warnings) or None,
    )
    try:
        measured, length_type = to_one_type(
            at_midpoints(measured), frames["conversions"], p.length_type, group.warn
        )
    except MixedLengths as error:
        return {ParasitePrevalenceByYear: year.assign(status=str(error))}
    width_cm = float(np.fmax(p.class_width_cm, measured["class_width_cm"].max()))
    classes = measured.assign(length_cm=class_floor(measured["length_cm"], width_cm))
    at_length = _prevalence(classes.groupby("length_cm")[_COUNTS].sum().reset_index())
    return {
        ParasitePrevalenceByYear: year,
        ParasitePrevalence: at_length.assign(
            species=p.species, class_width_cm=width_cm, length_type=length_type
        ),
    }


def _prevalence(counts: pd.DataFrame) -> pd.DataFrame:
    low, high = exact_interval(counts["n_infected"].to_numpy(float), counts["n"].to_numpy(float))
    return counts.drop(columns="parasites").assign(
        prevalence=counts["n_infected"] / counts["n"],
        prevalence_low=low,
        prevalence_high=high,
        mean_intensity=counts["parasites"] / counts["n_infected"],
    )


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    compute=compute,
    writes=[ParasitePrevalenceByYear, ParasitePrevalence],
    show=["series", "stock", "year", "n", "prevalence", "prevalence_low", "prevalence_high", "status"],
)
