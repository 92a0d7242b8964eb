"""Reading the lengths of the fish that were sampled from landings."""

import pandas as pd
from pydantic import Field

from ...models import Fish, LengthFrequency
from ..engine.parameters import LengthType, Many, Parameters, Species
from ..engine.source import Source
from ..lengths import class_floor, read_conversions, to_one_type
from .pools import CLASS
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


def _read_fish(source: Source, p: Sampling) -> pd.DataFrame:
    source.use(Fish, p.species, series=p.series)
    fish = source.frame(
        """SELECT landing, length_cm, length_type, count::float8
           FROM fish f JOIN samples USING (survey, sample)
           WHERE landing IS NOT NULL AND random AND length_cm IS NOT NULL
             AND NOT EXISTS (SELECT FROM lengths l WHERE l.survey = f.survey AND l.sample = f.sample)"""
    )
    width_cm = p.class_width_cm or _FISH_CLASS_CM
    return fish.assign(length_cm=class_floor(fish["length_cm"], width_cm), class_width_cm=width_cm)


def read_port_lengths(source: Source, p: Sampling) -> tuple[pd.DataFrame, str | None]:
    """Return the `count` in each class of each sampled `landing`, and the one type of length that they are in."""
    source.use(LengthFrequency, p.species, series=p.series)
    lengths = source.frame(
        """SELECT landing, length_cm, class_width_cm, length_type, count
           FROM lengths l JOIN samples USING (survey, sample) WHERE landing IS NOT NULL AND count > 0
             AND NOT EXISTS (SELECT FROM lengths u
                             WHERE u.count IS NULL AND u.survey = l.survey AND u.sample = l.sample)"""
    )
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
    if p.include_fish:
        lengths = pd.concat([lengths, _read_fish(source, p)], ignore_index=True)

    converted, length_type = to_one_type(
        lengths, read_conversions(source, p.species), p.length_type, source.warn
    )
    if p.class_width_cm or not converted[CLASS].equals(lengths[CLASS]):
        converted = regroup(converted, p.class_width_cm or lengths["class_width_cm"].max())
    return converted.drop(columns="length_type"), length_type
