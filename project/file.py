"""What pilchard.toml holds: a fishery's loads and calculations."""

import difflib
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from ..database.errors import PilchardError
from ..loaders.formats.form import Text, Texts

FILE_NAME = "pilchard.toml"


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    def as_toml(self, table: str) -> str:
        """Return the entry as one item of an array of tables, without the settings that are at their defaults."""
        text = tomli_w.dumps({table: self.model_dump(exclude_defaults=True)})
        return text.replace(f"[{table}]", f"[[{table}]]", 1).replace(f"\n\n[{table}.", f"\n[{table}.")


class LoadEntry(_Entry):
    """A `[[load]]`: files that are loaded together. Its settings are named after the options of `pilchard load`."""

    path: Texts = Field(min_length=1)
    """Files, folders or patterns such as `fish/*.xlsx`, from the folder of the project file."""
    kind: str | None = None
    profile: str | None = None
    set: dict[str, Text] = {}
    map: dict[str, Text] = {}
    unit: dict[str, Text] = {}
    missing: Texts = []
    ignore: Texts = []
    repeats: Literal["refuse", "drop", "sum"] | None = None
    file: dict[str, Any] = {}
    """How the file is written, as in a profile's [file] table: its sheet, encoding and so on."""
    keep_unread: bool = False
    simulated: bool = False
    replace: bool = False
    reason: str | None = None
    keep_absent: bool = False

    @property
    def label(self) -> str:
        return ", ".join(self.path)


class CalculationEntry(_Entry):
    """A `[[calculation]]`. Its name is its method's unless it is given one."""

    name: str
    method: str
    trial: bool = False
    parameters: dict[str, Any] = {}

    @model_validator(mode="before")
    @classmethod
    def _named_for_its_method(cls, given: Any) -> Any:
        return {"name": given.get("method", "")} | given if isinstance(given, dict) else given

    @field_validator("name")
    @classmethod
    def _trimmed(cls, name: str) -> str:
        return name.strip()


class Project(_Entry):
    load: list[LoadEntry] = []
    calculation: list[CalculationEntry] = []

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for name, times in Counter(entry.name for entry in self.calculation).items():
            if times > 1:
                raise ValueError(f"{times} calculations are named {name!r}: give each a name of its own")
        return self

    def text(self) -> str:
        """Return the project as the text of its file."""
        entries = [entry.as_toml("load") for entry in self.load]
        return "\n".join(entries + [entry.as_toml("calculation") for entry in self.calculation])


def read_project(path: Path) -> Project:
    """Return the project in a file, or refuse it with all that is wrong."""
    try:
        data = path.read_bytes()
        # Windows PowerShell writes `pilchard suggest > pilchard.toml` as UTF-16.
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        return Project.model_validate(tomllib.loads(text))
    except FileNotFoundError:
        raise PilchardError(
            f"There is no project file {path}. `pilchard suggest > {FILE_NAME}` begins one from the stored data."
        ) from None
    except OSError as error:
        raise PilchardError(f"Cannot read {path}: {error.strerror}.") from None
    except ValidationError as error:
        problems = "\n  ".join(dict.fromkeys(map(_explain, error.errors())))
        raise PilchardError(f"{path} was refused, and nothing was done:\n  {problems}") from None
    except ValueError as error:
        raise PilchardError(f"{path} is not valid TOML in UTF-8: {error}") from None


def _explain(problem: Mapping[str, Any]) -> str:
    place, model = list(problem["loc"]), Project
    where = ""
    if len(place) > 1:
        model = LoadEntry if place[0] == "load" else CalculationEntry
        where, place = f"[[{place[0]}]] number {place[1] + 1}: ", place[2:]
    name = ".".join(map(str, place))
    if problem["type"] == "missing":
        return f"{where}{name} is required"
    if problem["type"] == "list_type" and model is Project:
        return f"write [[{name}]], with two brackets, above each one"
    if problem["type"] == "extra_forbidden":
        if close := difflib.get_close_matches(name, model.model_fields, n=1):
            return f"{where}{name} is not a setting: did you mean {close[0]}?"
        if model is CalculationEntry:
            return f"{where}{name} is not a setting: a method's parameters go under [calculation.parameters]"
        return f"{where}{name} is not a setting: the settings are {', '.join(model.model_fields)}"
    return where + f"{name}: " * bool(name) + problem["msg"].removeprefix("Value error, ")
