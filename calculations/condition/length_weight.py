"""Weight at length, and each year's condition as relative weight.

Fits weight_g = weight_a × length_cm^weight_b by least squares on logs. Needs fish with a length and a weight.
"""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models import Fish
from ...models.results.reproduction import LengthWeight, LengthWeightAtLength, RelativeWeight
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.parameters import FromHauls, Many, Species
from ..engine.source import Source
from ..lengths import (
    MixedLengths,
    at_midpoints,
    class_floor,
    fit_weight_at_length,
    read_conversions,
    to_one_type,
    warn_of_unstated_classes,
)
from ..sampled_fish import FISH, MONTH, Grouping, Series, WantedLength, group_columns, require, warn_of_gaps
from ..sampling_gaps import sampling_gaps

# Warn of a year that lacks fish which move relative weight by this much.
_NOTABLE_SHIFT = 0.02


class Params(FromHauls):
    species: Species
    by: Many[Grouping] = Field([], description="Fit a curve to each of these; [] fits one to all the fish.")
    relative_by: Many[Literal["series", "stock", "survey"]] = Field(
        ["series"], description="Give relative weight for each of these, as well as for each year."
    )
    series: Series = None
    sex: Literal["F", "M", "all"] = Field("all", description="Use only the fish of this sex.")
    random_only: bool = Field(False, description="Use only the fish that were taken at random.")
    length_type: WantedLength = None
    class_width_cm: float = Field(
        0.5,
        ge=0.001,
        le=100,
        description="Width of the classes whose mean weights are stored beside the curve.",
    )
    min_fish: int = Field(10, ge=3, description="A group with fewer fish gets no estimate.")

    def relative_columns(self) -> list[str]:
        return group_columns([*self.by, *self.relative_by, "year"])


def read(source: Source, p: Params) -> Frames:
    source.use(Fish, p.species, series=p.series)
    sex = "coalesce(sex, 'U')" if "sex" in p.by else "%(sex)s::text"
    names = dict.fromkeys([*p.relative_columns(), "length_cm", "length_type", "weight_g", "stock", "stratum"])
    columns = [f"{sex} AS sex", *names, "class_width_cm", MONTH, "nullif(sex, 'U') AS recorded_sex"]
    fish = source.frame(
        f"""SELECT {", ".join(columns)}, sum(count) AS n FROM {FISH}
            WHERE (%(sex)s = 'all' OR sex = %(sex)s) AND (random OR NOT %(random_only)s)
            GROUP BY {", ".join(str(i + 1) for i in range(len(columns)))}""",
        sex=p.sex,
        random_only=p.random_only,
    )
    remedy = "Load fish that have a length_cm and a weight_g with `pilchard load fish`."
    require(
        len(fish.dropna(subset=["length_cm", "weight_g"])) > 0, "weighed fish", p.species, p.series, remedy
    )
    warn_of_gaps(source, fish[[*p.relative_columns(), "length_type"]], p.length_type)
    return {"fish": fish, "conversions": read_conversions(source, p.species)}


def split(frames: Frames, p: Params) -> Groups:
    return split_by(frames, [*group_columns(p.by), "sex"])


def compute(frames: Frames, p: Params, group: Group) -> Results:
    fish = frames["fish"].dropna(subset=["length_cm", "weight_g"])
    n = fish["n"].sum()
    row = {"species": p.species, "n": n, "left_out": frames["fish"]["n"].sum() - n}

    def no_fit(status: str) -> Results:
        return {LengthWeight: pd.DataFrame([row | {"status": status}])}

    warn_of_unstated_classes(fish, group.warn)
    try:
        fish, row["length_type"] = to_one_type(
            at_midpoints(fish), frames["conversions"], p.length_type, group.warn
        )
    except MixedLengths as error:
        return no_fit(str(error))
    if n < p.min_fish:
        return no_fit("too few fish")
    if (fit := fit_weight_at_length(fish["length_cm"], fish["weight_g"], fish["n"])) is None:
        return no_fit("fewer than 3 lengths")
    if fit.b <= 0:
        return no_fit("weight does not rise with length")

    spread = np.cov(np.log(fish["length_cm"]), aweights=fish["n"], ddof=0) * n
    row |= {
        "weight_a": fit.a,
        "weight_b": fit.b,
        "weight_b_se": float(fit.sd_log / np.sqrt(spread)),
        "sd_log": fit.sd_log,
        "min_length_cm": fish["length_cm"].min(),
        "max_length_cm": fish["length_cm"].max(),
        "status": "ok",
        "warnings": "; ".join(group.warnings) or None,
    }
    fish = fish.assign(fitted_weight_g=fit.a * fish["length_cm"] ** fit.b)
    return {
        LengthWeight: pd.DataFrame([row]),
        LengthWeightAtLength: _by_class(fish, p.class_width_cm).assign(species=p.species),
        RelativeWeight: _relative_weight(fish, p.relative_columns(), group).assign(species=p.species),
    }


def _means(values: pd.DataFrame, n: pd.Series, keys: list[pd.Series]) -> pd.DataFrame:
    """Return each column's mean over the fish that share these keys, and their number."""
    sums = values.mul(n, axis=0).assign(n=n).groupby(keys, dropna=False).sum()
    return sums[values.columns].div(sums["n"], axis=0).assign(n=sums["n"]).reset_index()


def _by_class(fish: pd.DataFrame, width_cm: float) -> pd.DataFrame:
    width_cm = float(np.fmax(width_cm, fish["class_width_cm"].max()))
    classes = pd.Series(class_floor(fish["length_cm"], width_cm), fish.index, name="length_cm")
    values = fish[["weight_g", "fitted_weight_g"]].assign(mean_length_cm=fish["length_cm"])
    return _means(values, fish["n"], [classes]).assign(class_width_cm=width_cm)


def _relative_weight(fish: pd.DataFrame, columns: list[str], group: Group) -> pd.DataFrame:
    ratio = fish["weight_g"] / fish["fitted_weight_g"]
    values = pd.DataFrame({"relative_weight": ratio, "square": ratio**2})
    means = _means(values, fish["n"], [fish[column] for column in columns])
    n = means["n"].where(means["n"] > 1)
    variance = (means.pop("square") - means["relative_weight"] ** 2).clip(lower=0) * n / (n - 1)
    means = means.assign(relative_weight_sd=variance**0.5, relative_weight_se=(variance / n) ** 0.5)
    gaps = sampling_gaps(
        fish.assign(ratio=ratio, sex=fish["recorded_sex"]),
        columns,
        ["stock", "stratum", "month", "sex"],
        lambda rows: float(np.average(rows["ratio"], weights=rows["n"])),
        _NOTABLE_SHIFT,
    )
    for *labels, warning in gaps[[*columns, "warning"]].itertuples(index=False):
        group.warn(f"relative weight in {', '.join(map(str, labels))}: {warning}")
    warnings = gaps.groupby(columns, dropna=False)["warning"].agg("; ".join).rename("warnings")
    return means.merge(warnings.reset_index(), how="left", on=columns) if len(gaps) else means


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    compute=compute,
    writes=[LengthWeight, RelativeWeight, LengthWeightAtLength],
    show=["series", "stock", "survey", "year", "sex", "n", "weight_a", "weight_b", "status"],
)
