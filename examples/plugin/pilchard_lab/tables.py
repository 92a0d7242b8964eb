"""A kind of file, and a table of results."""

from sqlalchemy.orm import Mapped

from pilchard.extend import Observation, Result, column, key, refers


class Fat(Observation):
    """The fat content of one species in a sample."""

    __tablename__ = "lab_fat"
    __kind__ = "lab-fat"
    __refers__ = (refers("obs.samples", "survey", "sample"), refers("ref.species", "species"))

    survey: Mapped[str] = key("Name of the survey.")
    sample: Mapped[str] = key("Name or number of the sample.")
    species: Mapped[str] = key("Scientific name of the species.")
    fat: Mapped[float] = column("Fat, as a proportion of wet weight.", minimum=0, maximum=1)


class MeanFat(Result):
    """Mean fat content of the samples, by year."""

    __tablename__ = "lab_mean_fat"

    species: Mapped[str] = key("Scientific name of the species.")
    year: Mapped[int] = key("Year of the survey.")
    samples: Mapped[int] = column("Samples that were measured.")
    fat: Mapped[float | None] = column("Mean fat, as a proportion of wet weight.")
    status: Mapped[str] = column("'ok', or why there is no mean.")
