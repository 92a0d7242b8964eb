"""The checked parameters of a method, and the types that many methods share."""

import difflib
import json
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
)
from pydantic_core import to_jsonable_python

from ...database.errors import PilchardError
from ...database.species import SpeciesNames

DEFAULT_SEED = 1


class Parameters(BaseModel):
    """Base of each method's parameters. Field descriptions appear in `pilchard calc METHOD --help`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class FromHauls(Parameters):
    """Base of the parameters of a method that reads samples, or the fish and lengths in them."""

    include_invalid_hauls: bool = Field(
        default=False, description="Also use the hauls that their survey did not mark as valid."
    )


def wants_invalid_hauls(parameters: Parameters) -> bool:
    return isinstance(parameters, FromHauls) and parameters.include_invalid_hauls


P = TypeVar("P", bound=Parameters)
T = TypeVar("T")


def check_species(name: str, info: ValidationInfo) -> str:
    try:
        return info.context.resolve(name) if isinstance(info.context, SpeciesNames) else name
    except PilchardError as error:
        raise ValueError(str(error)) from None


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Species = Annotated[
    str, AfterValidator(check_species), Field(description="The species, by name or by any alias.")
]
Many = Annotated[list[T], BeforeValidator(_as_list)]
"""A list, for which one bare value will also do: `Many[str]`."""
Seed = Annotated[int, Field(ge=0, description="Seed of the resampling.")]
LengthType = Literal["total", "fork", "standard", "caudal"]


def _in_order(value: Any) -> Any:
    """The database does not keep the order of a table's keys, so no result may depend on it."""
    if not isinstance(value, Mapping):
        return value
    return {key: _in_order(value[key]) for key in sorted(value, key=str)}


def check_parameters(model: type[P], values: Mapping[str, Any], species: SpeciesNames | None = None) -> P:
    """The parameters, or one error that lists all that is wrong with them."""
    try:
        return model.model_validate({name: _in_order(v) for name, v in values.items()}, context=species)
    except ValidationError as error:
        problems = dict.fromkeys(_explain(model, problem) for problem in error.errors())
        raise PilchardError("The parameters were refused:\n  " + "\n  ".join(problems)) from None


def stored_parameters(model: type[P], stored: Mapping[str, Any], given: list[str]) -> P:
    """The parameters of an earlier run. A default that has changed since then keeps its old value."""
    values = {name: stored[name] for name in given}
    now = check_parameters(model, values).model_dump(mode="json")
    return check_parameters(model, values | {k: v for k, v in stored.items() if now.get(k, v) != v})


def describe_parameters(model: type[Parameters]) -> list[tuple[str, str]]:
    """Each parameter's name, and its meaning with its choices and default."""
    described = []
    for name, field in model.model_fields.items():
        words = [field.description or ""]
        if choices := _choices(field.annotation):
            words.append(f"Choices: {', '.join(choices)}.")
        if field.is_required():
            words.append("Required.")
        elif (default := field.get_default(call_default_factory=True)) is not None:
            words.append(f"Default: {json.dumps(to_jsonable_python(default))}.")
        described.append((name, " ".join(words).strip()))
    return described


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _explain(model: type[Parameters], problem: Mapping[str, Any]) -> str:
    name = ".".join(str(part) for part in problem["loc"])
    if problem["type"] == "missing":
        return f"{name} is required: add -p {name}=VALUE"
    if problem["type"] == "extra_forbidden":
        close = difflib.get_close_matches(name, model.model_fields, n=1)
        return f"{name} is not a parameter: " + (
            f"did you mean {close[0]}?" if close else "--help lists them"
        )
    if problem["type"] == "value_error":
        return f"{name}: " * bool(name) + problem["msg"].removeprefix("Value error, ")
    return f"{name} = {problem['input']!r}: {problem['msg']}"
