"""How a trawl survey's samples were fished, and what they caught."""

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation
from ..columns import column
from ..loading import LoadRules
from .reference import OF_SPECIES
from .surveys import IN_SAMPLE, sample_key, survey_key


class TrawlHaul(Observation):
    """The effort and validity of a sample that is a trawl haul, in the codes of ICES DATRAS."""

    __tablename__ = "trawl_hauls"
    __kind__ = "trawl-hauls"
    __refers__ = (IN_SAMPLE,)

    survey: Mapped[str] = survey_key()
    sample: Mapped[str] = sample_key()
    country: Mapped[str | None] = column("The country that fished the haul.")
    vessel: Mapped[str | None] = column("The vessel.")
    gear: Mapped[str | None] = column("The gear.")
    duration_minutes: Mapped[float | None] = column("Time on the bottom, in minutes.", above=0)
    depth_m: Mapped[float | None] = column("Depth of the bottom, in metres.", above=0)
    rectangle: Mapped[str | None] = column("ICES statistical rectangle.")
    validity: Mapped[str | None] = column("V for a valid haul, I for an invalid one, or another ICES code.")
    data_type: Mapped[str | None] = column(
        "How the catch was reported: C for an hour; R, S or P for the haul."
    )
    species_recorded: Mapped[str | None] = column(
        "Which of the survey's standard species were recorded if caught. Only those can be zeros.",
        choices=("all", "pelagic", "roundfish", "some", "none"),
    )
    bycatch_recorded: Mapped[bool | None] = column("Whether every other species was recorded if caught.")


class Catch(Observation):
    """The whole catch of one species in a haul."""

    __tablename__ = "catches"
    __kind__ = "catches"
    __loading__ = LoadRules(absent_is_zero=True, placed_by=("survey", "sample", "species"))
    __refers__ = (IN_SAMPLE, OF_SPECIES)

    survey: Mapped[str] = survey_key()
    sample: Mapped[str] = sample_key()
    species: Mapped[str] = c.species(key=True)
    weight_kg: Mapped[float | None] = column("Weight caught, in kg; NULL if it is not known.", minimum=0)
    number: Mapped[float | None] = column("Fish caught; NULL if it is not known.", minimum=0)
