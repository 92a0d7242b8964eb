"""The kinds of file, read from the models: a model with a `__kind__` needs no loader of its own."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from ..database.bulk import arrow_type
from ..database.errors import PilchardError
from ..models.base import Reference, ReferenceData, Tracked, tracked_models
from ..models.columns import Rules, rules_of
from ..models.loading import LoadRules
from .spelling.units import Unit, unit_of
from .spelling.words import nearest, simplify
from .standards import READERS


@dataclass(frozen=True)
class Field:
    name: str
    type: pa.DataType
    nullable: bool
    rules: Rules
    meaning: str
    is_json: bool
    refers: bool  # to a row of another kind

    @property
    def required(self) -> bool:
        """Whether a file must have the column. If it is also nullable, a cell may be blank."""
        return self.rules.required or (not self.nullable and self.rules.default is None)

    @property
    def is_number(self) -> bool:
        return self.type in (pa.float64(), pa.int64())

    @property
    def is_plain_text(self) -> bool:
        return self.type == pa.string() and not (self.rules.choices or self.is_json)

    @property
    def is_name(self) -> bool:
        """Whether it is text by which rows are matched."""
        return self.is_plain_text and (self.rules.key or self.refers)

    @property
    def is_amount(self) -> bool:
        """Whether the values of several rows add up to a total."""
        return self.name in ("count", "number", "tonnes", "biomass_t", "estimated_t")

    @property
    def unit(self) -> Unit | None:
        return unit_of(self.name)[1] if self.is_number else None

    @property
    def hemispheres(self) -> str | None:
        return {"latitude": "NS", "longitude": "EW"}.get(self.name.rpartition("_")[2])


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    model: type[Tracked]
    fields: dict[str, Field]
    rank: int  # after every kind that it refers to

    @property
    def table(self) -> str:
        return self.model.table().fullname

    @property
    def keys(self) -> list[str]:
        return self.model.key_columns()

    @property
    def rules(self) -> LoadRules:
        return self.model.__loading__

    @property
    def is_parent(self) -> bool:
        """Whether other rows lie under its rows, which may then be implied first and described later."""
        return not any(field.is_amount for field in self.fields.values()) and any(
            map(self.describes, kinds().values())
        )

    @property
    def is_reference(self) -> bool:
        return issubclass(self.model, ReferenceData)

    @property
    def is_frequency(self) -> bool:
        """Whether its rows are length classes, so that an absent row reads as a class with no fish."""
        return "length_cm" in self.keys

    @property
    def references(self) -> tuple[Reference, ...]:
        return (*self.model.__refers__, *self.model.__refers_loosely__)

    def describes(self, other: "Kind") -> bool:
        """Whether rows of the other kind lie under this kind's, as fish do under samples and surveys."""
        return any(ref.table == self.table or self.describes(kind_of(ref)) for ref in other.references)

    def columns_in(self, condition: str) -> list[str]:
        return [name for name in self.fields if re.search(rf"\b{name}\b", condition)]


def _field(column: sa.Column[Any], model: type[Tracked]) -> Field:
    is_json = isinstance(column.type, sa.JSON)
    return Field(
        column.name,
        arrow_type(column),
        bool(column.nullable),
        rules_of(column),
        column.comment or "",
        is_json,
        any(column.name in ref.columns for ref in (*model.__refers__, *model.__refers_loosely__)),
    )


@cache
def kinds() -> dict[str, Kind]:
    models = [model for model in tracked_models() if hasattr(model, "__kind__")]
    models.sort(key=lambda model: not issubclass(model, ReferenceData))
    return {
        model.__kind__: Kind(
            model.__kind__, model, {c.name: _field(c, model) for c in model.data_columns()}, rank
        )
        for rank, model in enumerate(models)
    }


@cache
def column_names() -> frozenset[str]:
    """Return the names of the columns of every kind."""
    return frozenset(name for kind in kinds().values() for name in kind.fields)


def kind_of(reference: Reference) -> Kind:
    return next(kind for kind in kinds().values() if kind.table == reference.table)


def kind_name(word: str) -> str | None:
    """The kind or special format that a word names, in any letter case and with - or _."""
    return next((name for name in (*kinds(), *READERS) if simplify(name) == simplify(word)), None)


def find_kind(word: str) -> Kind:
    if (name := kind_name(word)) not in kinds():
        known = ", ".join(sorted(kinds()))
        raise PilchardError(
            f"There is no kind of table {word!r}.{nearest(word, kinds())} The kinds are {known}."
        )
    return kinds()[str(name)]


def kind_named_by(file_name: str) -> str | None:
    """The kind that a file is named after: `fish.csv`, `fish_2019.xlsx`, `survey-lengths 2.csv.gz`."""
    stem = simplify(file_name.partition(".")[0])
    found = [name for name in (*kinds(), *READERS) if re.match(rf"{simplify(name)}(?![a-z])", stem)]
    return max(found, key=len, default=None)
