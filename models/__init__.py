"""The tables, with each column's unit, meaning and bounds. There is a folder for each kind of table.

A new module registers its tables by being in one of these folders. Declaring them all takes longer than a small
calculation does, so a module is imported only when it is named, or when something asks for all the tables.
"""

from typing import Any

from .base import Base, Observation, ReferenceData, Result, Tracked, result_models, tracked_models
from .base import models as _models
from .current import current as _current
from .inputs.fishery import AnnualCatch, FishingSet, Landing, RaisedLength
from .inputs.plankton import Boundary, Egg, ParticleRelease, Tow
from .inputs.reference import (
    EggAge,
    GridBlock,
    LengthConversion,
    MaturityStage,
    Species,
    SpeciesName,
    Stratum,
)
from .inputs.surveys import AdultSummary, Fish, LengthFrequency, Sample, Survey, SurveyBiomass, SurveyLength

__all__ = [
    "AdultSummary", "AnnualCatch", "Base", "Boundary", "Egg", "EggAge", "Fish", "FishingSet", "GridBlock",
    "Landing", "LengthConversion", "LengthFrequency", "MaturityStage", "Observation", "ParticleRelease",
    "RaisedLength", "ReferenceData", "Result", "Sample", "Species", "SpeciesName", "Stratum", "Survey", "SurveyBiomass",
    "SurveyLength", "Tow", "Tracked", "result_models", "tracked_models",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Return any model by its name, or for a name such as `CurrentL50`, the class of its current results."""
    for model in _models() if name[0].isupper() else ():
        if name == model.__name__:
            return model
        if name == f"Current{model.__name__}" and issubclass(model, Result):
            return _current(model)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
