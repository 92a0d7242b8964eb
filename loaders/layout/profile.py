"""Profiles: TOML that says how to read someone's own layout. A profile is data, and never runs code."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from ...database.errors import PilchardError
from .. import limits
from ..formats.form import DateOrder, Decimal, Form, Settings, Text, Texts
from ..spelling.numbers import PACKED
from ..spelling.words import nearest

Part = Literal["year", "quarter", "month", "day", "date"]
Repeats = Literal["refuse", "drop", "sum"]
PLACEHOLDER = re.compile(r"\{([^{}]+?)(?::(year|quarter|month|day|date))?(\?)?\}")
SHIPPED = Path(__file__).parents[1] / "profiles"
# What a draft writes in place of a setting that only the user can give.
OPEN = "???"


class Rule(Settings):
    """Where a column's text comes from, and what is done to it, in the order of these fields."""

    source: Text | None = Field(default=None, alias="from")
    value: Text | None = None
    template: str | None = None
    row_number: bool = False
    fill_down: bool = False
    missing: Texts = Field(default_factory=list)
    extract: str | None = None
    first_characters: int | None = Field(default=None, ge=1)
    part: Part | None = None
    recode: dict[str, Text] = Field(default_factory=dict)
    otherwise: Text | None = None
    when: dict[str, Texts] = Field(default_factory=dict)
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    packed: str | None = None
    hemisphere: Literal["N", "S", "E", "W"] | None = None
    unit: str | None = None
    unit_from: Text | None = None
    invert: bool = False
    multiply: float | None = Field(default=None, allow_inf_nan=False)
    midpoint: bool = False

    @model_validator(mode="after")
    def _one_origin(self) -> "Rule":
        if sum(x is not None for x in (self.source, self.value, self.template)) + self.row_number > 1:
            raise ValueError("give only one of from, value, template and row_number")
        if self.extract is not None and self.extract.count("{}") != 1:
            raise ValueError("extract needs one {} where the value stands, as in 'len{}'")
        if self.packed is not None and not re.fullmatch(PACKED, self.packed):
            raise ValueError("packed is a layout such as DDMMSS, DDMM.MM, DDMMmm or DD.MM")
        if self.unit is not None and self.unit_from is not None:
            raise ValueError("give unit or unit_from, not both")
        if self.hemisphere and (self.multiply or 0) < 0:
            raise ValueError("hemisphere sets the sign, so leave out the negative multiply")
        return self

    @property
    def has_origin(self) -> bool:
        return self.row_number or any(x is not None for x in (self.source, self.value, self.template))

    def mentions(self) -> list[str]:
        """Return the headers, or other rules, that this rule draws on."""
        names = [match[1] for match in PLACEHOLDER.finditer(self.template or "")]
        return [*names, *self.when, *(name for name in (self.source, self.unit_from) if name is not None)]

    def over(self, other: "Rule | None") -> "Rule":
        """Return this rule, with `other` supplying what it leaves unset."""
        if other is None:
            return self
        given = {name: getattr(self, name) for name in self.model_fields_set}
        origin: dict[str, Any] = (
            {"source": None, "value": None, "template": None, "row_number": False} if self.has_origin else {}
        )
        if self.unit or self.unit_from:
            origin |= {"unit": None, "unit_from": None}
        return other.model_copy(update=origin | given | {"missing": [*other.missing, *self.missing]})


def _short_form(rule: object) -> object:
    return {"from": rule} if isinstance(rule, str) else rule


Rules = dict[str, Annotated[Rule, BeforeValidator(_short_form)]]


class Unpivot(Settings):
    """Turns a wide table into a long one. With no columns chosen, it takes those headed by a number."""

    names_to: str
    values_to: str
    columns: Texts | None = None
    first: Text | None = None
    last: Text | None = None
    pattern: str | None = Field(default=None, pattern=r"^[^{}]*\{\}[^{}]*$")
    blanks: Literal["skip", "keep", "zero"] | None = None


class Layout(Settings):
    """How to read one table."""

    kinds: Texts = Field(default_factory=list)
    file: Form = Field(default_factory=Form)
    keep: dict[str, Texts] = Field(default_factory=dict)
    skip: dict[str, Texts] = Field(default_factory=dict)
    ignore: Texts = Field(default_factory=list)
    keep_columns: Texts = Field(default_factory=list)
    keep_unread: bool = False
    unknown_species: Literal["refuse", "add", "aphia"] = "refuse"
    unpivot: Unpivot | None = None
    repeats: Repeats | None = None
    columns: Rules = Field(default_factory=dict)
    only: dict[str, Rules] = Field(default_factory=dict, alias="for")

    def over(self, other: "Layout") -> "Layout":
        given = {name: getattr(self, name) for name in self.model_fields_set}
        columns = other.columns | {name: r.over(other.columns.get(name)) for name, r in self.columns.items()}
        merged = {"file": self.file.over(other.file), "columns": columns, "only": other.only | self.only}
        return other.model_copy(update=given | merged | {"ignore": [*other.ignore, *self.ignore]})

    def all_rules(self) -> list[Rule]:
        return [rule for rules in (self.columns, *self.only.values()) for rule in rules.values()]

    def mentions(self) -> list[str]:
        """Return every header that the layout names."""
        wide = self.unpivot
        ends = [*(wide.columns or []), wide.first or "", wide.last or ""] if wide else []
        drawn = [name for rule in self.all_rules() for name in rule.mentions()]
        return [
            name for name in (*drawn, *self.keep, *self.skip, *self.ignore, *self.keep_columns, *ends) if name
        ]


class Profile(Layout):
    """A layout; or settings shared by several `tables`, such as the sheets of a workbook."""

    tables: list[Layout] = Field(default_factory=list)
    rows: dict[str, list[dict[str, Text]]] = Field(default_factory=dict)

    def layouts(self) -> list[Layout]:
        return [table.over(self) for table in self.tables] or [self]


def read_profile(path: Path) -> tuple[Profile, str]:
    """Return the profile in a file, or the shipped one of that name, and its text."""
    shipped = SHIPPED / f"{path.name}.toml"
    if str(path) == path.name and not path.is_file() and shipped.is_file():
        path = shipped
    try:
        with path.open("rb") as stream:
            data = stream.read(limits.PROFILE_BYTES + 1)
        if len(data) > limits.PROFILE_BYTES:
            raise PilchardError(f"The profile {path} is over the limit of {limits.PROFILE_BYTES:,} bytes.")
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        if re.search(r"\\u0000|\\U00000000", text):
            raise PilchardError(f"The profile {path} holds a zero character. Remove it.")
        return parse_profile(text, f"The profile {path}"), text
    except OSError as error:
        names = ", ".join(sorted(each.stem for each in SHIPPED.glob("*.toml")))
        raise PilchardError(
            f"Cannot read the profile {path}: {error.strerror}."
            + f" The shipped ones are {names}." * (not path.suffix)
        ) from None
    except UnicodeError:
        raise PilchardError(f"The profile {path} is not UTF-8. Save it as UTF-8.") from None


def parse_profile(text: str, what: str) -> Profile:
    """Return the profile that this text holds. Refuse a draft that still has open questions."""
    try:
        settings = tomllib.loads(text)
        open_places = list(_open_places(settings))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise PilchardError(f"{what} is not valid TOML: {error}.") from None
    guesses = settings.pop("confirm", [])
    if open_places or guesses:
        lines = [f"{what} is a draft with open questions, so nothing was loaded."]
        lines += [f"  Replace {OPEN} in {place}." for place in open_places]
        guesses = guesses if isinstance(guesses, list) else [guesses]
        lines += [f"  Settle this, and then delete it from confirm: {guess}" for guess in guesses]
        raise PilchardError("\n".join(lines))
    return validated(Profile, settings, what)


def _open_places(value: Any, place: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            # A file may itself write question marks for a missing value.
            if name not in ("missing", "keep", "skip", "when"):
                yield from _open_places(item, f"{place}.{name}".lstrip("."))
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from _open_places(item, f"{place}[{number}]")
    elif value == OPEN:
        yield place


def validated(model: type[Any], settings: dict[str, Any], what: str) -> Any:
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        raise PilchardError(
            "\n  ".join([f"{what} cannot be used:", *map(_explain, error.errors())])
        ) from None


def _explain(error: Any) -> str:
    place, message = ".".join(map(str, error["loc"])), error["msg"].removeprefix("Value error, ")
    if error["type"] == "extra_forbidden":
        models = (Profile, Form, Rule, Unpivot)
        names = {field.alias or name for model in models for name, field in model.model_fields.items()}
        name = str(error["loc"][-1])
        hint = " It belongs in another table of the profile." if name in names else nearest(name, names)
        message = f"there is no such setting here.{hint}"
    elif error["type"] == "model_type":
        message = "give a header in quotes, or a table such as { value = 1 }"
    return f"{place}: {message}"


def pattern_of(text: str) -> re.Pattern[str]:
    """A pattern such as `len{}`: literal text round the value."""
    before, _, after = text.partition("{}")
    return re.compile(f"{re.escape(before)}(.+){re.escape(after)}", re.IGNORECASE | re.DOTALL)
