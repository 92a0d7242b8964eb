"""Reading the lengths of the fish that were sampled from landings."""

import pandas as pd
from pydantic import Field

from ...models import Fish, LengthFrequency, Sample, Survey
from ...models.inputs.trawls import TrawlHaul
from ..engine.method import Frames, silent
from ..engine.parameters import LengthType, Many, Parameters, Species
from ..engine.source import Source
from ..lengths import class_floor, read_conversions, to_one_type
from .sizes import regroup

_FISH_CLASS_CM = 0.5


class Sampling(Parameters):
    """Which samples are used, and in which classes."""

    species: Species
    series: Many[str] | None = Field(None, description="Use only the port samples of these series.")
    include_fish: bool = Field(
        False, description="Use the random rows of `fish` for a port sample that has no length frequency."
    )
    length_type: LengthType | None = Field(None, description="Convert the samples to this type of length.")
    class_width_cm: float | None = Field(
        None, ge=0.05, le=100, description="Regroup the samples into classes of this width."
    )


_MEASURED_FISH = """random AND length_cm IS NOT NULL
                    AND NOT EXISTS (SELECT FROM lengths l WHERE (l.survey, l.sample) = (t.survey, t.sample))"""
_IS_COMPLETE = """NOT EXISTS (SELECT FROM lengths u
                              WHERE u.count IS NULL AND (u.survey, u.sample) = (t.survey, t.sample))"""


def _warn_of_unused_samples(source: Source) -> bool:
    """Warn of the samples that are left out. Return whether any has a class with an unknown count."""
    incomplete = source.frame(
        """SELECT DISTINCT survey, sample FROM lengths JOIN samples USING (survey, sample)
           WHERE landing IS NOT NULL AND count IS NULL ORDER BY 1, 2"""
    )
    if len(incomplete):
        source.warn(
            f"{len(incomplete)} port sample(s) have a length class with an unknown count, and were left out; "
            f"the first is {' / '.join(incomplete.iloc[0])}"
        )
    unlinked = source.frame(
        """SELECT count(*) FROM samples s JOIN surveys USING (survey)
           WHERE commercial AND landing IS NULL
             AND EXISTS (SELECT FROM lengths l WHERE l.survey = s.survey AND l.sample = s.sample)"""
    ).iat[0, 0]
    if unlinked:
        source.warn(f"{unlinked} commercial sample(s) name no landing, so have no target, and were left out")
    return len(incomplete) > 0


def _counted(has_incomplete: bool) -> str:
    return f"count > 0 AND {_IS_COMPLETE}" if has_incomplete else "count > 0"


def _fish_width(p: Sampling) -> str:
    return f"greatest(class_width_cm, {p.class_width_cm or _FISH_CLASS_CM!r}::float8)"


def read_sampling(source: Source, p: Sampling) -> Frames:
    """Declare the port samples. Return `conversions`, and the one row of `sampling` that holds for all years.

    That has the samples' one `length_type`, and the `class_width_cm` that they are regrouped to, if they are.
    """
    source.use(LengthFrequency, p.species, series=p.series)
    has_incomplete = _warn_of_unused_samples(source)
    sampled = "t JOIN samples USING (survey, sample) WHERE landing IS NOT NULL"
    query = (
        f"SELECT DISTINCT length_type, class_width_cm FROM lengths {sampled} AND {_counted(has_incomplete)}"
    )
    if p.include_fish:
        source.use(Fish, p.species, series=p.series)
        query += f" UNION SELECT length_type, {_fish_width(p)} FROM fish {sampled} AND {_MEASURED_FISH}"
    kinds, conversions = source.frame(query).assign(length_cm=1.0), read_conversions(source, p.species)
    converted, length_type = to_one_type(kinds, conversions, p.length_type, source.warn)
    is_converted = not converted[["length_cm", "class_width_cm"]].equals(
        kinds[["length_cm", "class_width_cm"]]
    )
    sampling = {
        "length_type": length_type,
        "class_width_cm": p.class_width_cm or (kinds["class_width_cm"].max() if is_converted else 0.0),
        "has_incomplete": has_incomplete,
        "has_samples": len(kinds) > 0,
    }
    return {"sampling": pd.DataFrame([sampling]), "conversions": conversions}


def read_port_lengths(
    source: Source, frames: Frames, p: Sampling, landings: str, **values: object
) -> pd.DataFrame:
    """Return the `count` in each class of each sampled `landing` among those that a query gives."""
    sampling = frames["sampling"].iloc[0]
    chosen = f"WITH chosen AS MATERIALIZED (SELECT survey, sample, landing FROM samples WHERE landing IN ({landings}))"
    of_surveys = source.among("t.survey", "SELECT DISTINCT survey FROM chosen")
    sampled = f"t JOIN chosen USING (survey, sample) WHERE {of_surveys}"
    lengths = source.group_frame(
        f"""{chosen} SELECT landing, length_cm, class_width_cm, length_type, count
            FROM lengths {sampled} AND {_counted(sampling["has_incomplete"])}""",
        **values,
    )
    if p.include_fish:
        fish = source.group_frame(
            f"""{chosen} SELECT landing, length_cm, {_fish_width(p)} AS class_width_cm, length_type, count::float8
                FROM fish {sampled} AND {_MEASURED_FISH}""",
            **values,
        )
        width_cm = p.class_width_cm or _FISH_CLASS_CM
        in_own_class = fish["class_width_cm"] > width_cm
        fish["length_cm"] = fish["length_cm"].where(in_own_class, class_floor(fish["length_cm"], width_cm))
        lengths = pd.concat([lengths, fish], ignore_index=True)
    if sampling["class_width_cm"]:
        lengths, _ = to_one_type(lengths, frames["conversions"], sampling["length_type"], silent)
        lengths = regroup(lengths, sampling["class_width_cm"])
    return lengths.drop(columns="length_type")


def resampled_landings(source: Source, p: Sampling) -> list[str]:
    """Return queries for the landings whose samples have changed since the last run."""
    samples = f"SELECT landing FROM {source.all_rows(Sample)}"
    under_samples = (LengthFrequency, TrawlHaul, *[Fish] * p.include_fish)
    return [
        f"SELECT landing FROM {source.changes(Sample, 'landing')}",
        f"{samples} JOIN {source.changes(Survey, 'survey')} USING (survey)",
        *(
            f"{samples} JOIN {source.changes(model, 'survey', 'sample')} USING (survey, sample)"
            for model in under_samples
        ),
    ]
