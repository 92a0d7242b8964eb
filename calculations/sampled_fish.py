"""What the methods on individual fish share: their joins, their groups and their refusals."""

from collections.abc import Sequence
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from ..database.errors import PilchardError
from .engine.parameters import LengthType, Many
from .engine.source import Source

Grouping = Literal["series", "year", "stock", "survey", "sex"]
Series = Annotated[Many[str] | None, Field(description="Use only these survey series.")]
WantedLength = Annotated[
    LengthType | None, Field(description="Convert lengths to this type, by the stored length-conversions.")
]

# Outer joins on whole keys, which PostgreSQL skips when a query uses none of their columns.
FISH = """fish LEFT JOIN surveys USING (survey) LEFT JOIN samples USING (survey, sample)
          LEFT JOIN strata USING (stratum)"""
MONTH = "extract(month FROM date)::int AS month"


def group_columns(by: Sequence[str]) -> list[str]:
    """Return the columns of a grouping other than sex. A survey brings its series and its year."""
    wanted = {*by, *(("series", "year") if "survey" in by else ())}
    return [name for name in ("series", "stock", "survey", "year") if name in wanted]


def require(present: bool, what: str, species: str, series: Sequence[str] | None, remedy: str) -> None:
    """Refuse a run that has nothing to work on."""
    if not present:
        among = f" in the series {', '.join(map(repr, series))}" if series else ""
        raise PilchardError(f"There are no {what} of {species}{among}. {remedy}")


def warn_of_gaps(source: Source, fish: pd.DataFrame, length_type: str | None) -> None:
    """Point out what would otherwise surprise a reader of the groups."""
    if "stock" in fish and fish["stock"].isna().any():
        source.warn(
            "fish whose sample has no stratum are grouped under a NULL stock: give samples their stratum"
        )
    if length_type is None and fish["length_type"].nunique() > 1:
        source.warn("the fish have lengths of several types: set length_type to have all results in one")
