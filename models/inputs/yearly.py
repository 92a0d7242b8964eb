"""Published yearly series."""

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation
from ..columns import column, key
from .reference import OF_SPECIES


class YearlyValue(Observation):
    """One year of a series that was worked out elsewhere, such as a published table."""

    __tablename__ = "yearly_series"
    __kind__ = "yearly-series"
    __scope__ = "series"
    __refers__ = (OF_SPECIES,)

    series: Mapped[str] = key("Name of the series, such as 'Sardine L50, commercial'.")
    year: Mapped[int] = c.year(key=True)
    species: Mapped[str | None] = c.species(key=True)
    stock: Mapped[str | None] = key("The stock, if the series is split by stock.")
    value: Mapped[float] = column("The year's value.")
    sd: Mapped[float | None] = column("Its standard deviation, in the same unit.", minimum=0)
    n: Mapped[int | None] = column("The size of the sample behind it.", minimum=0)
    unit: Mapped[str | None] = column("The unit of the value.")
    source: Mapped[str | None] = column("Where the value was published.")
