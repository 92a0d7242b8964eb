"""Applying a method to its frames, group by group. Nothing here touches the database."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...database.bulk import arrow_type
from ...models import Result
from .method import Frames, Group, Method, Progress, silent
from .parameters import DEFAULT_SEED, Parameters


@dataclass(frozen=True)
class Evaluated:
    """A group and its results. A reused group has none here: they are those of the run before."""

    group: Group
    digest: str
    is_reused: bool = False
    tables: dict[type[Result], pa.Table] = field(default_factory=dict)


def evaluate(
    method: Method[Any],
    parameters: Parameters,
    frames: Frames,
    known: Mapping[int, str] | None = None,
    progress: Progress = silent,
    version: str = "",
) -> list[Evaluated]:
    """Compute each group, except those whose digest is the one in `known`. The digest covers the code's `version`."""
    settings = f"{version} {parameters.model_dump_json()} {sorted(parameters.model_fields_set)}"
    whole: dict[int, bytes] = {}
    evaluated = []
    for key, parts in method.split(frames, parameters):
        group = Group(key, getattr(parameters, "seed", DEFAULT_SEED), progress)
        hasher = hashlib.sha256(settings.encode())
        for name, part in parts.items():
            if part is frames.get(name) and id(part) not in whole:
                whole[id(part)] = _digest(part)
            hasher.update(name.encode() + (whole.get(id(part)) or _digest(part)))
        digest = hasher.hexdigest()
        if (known or {}).get(group.id) == digest:
            evaluated.append(Evaluated(group, digest, is_reused=True))
            continue
        progress(group.label)
        results = method.compute(parts, parameters, group)
        if undeclared := set(results) - set(method.writes):
            raise ValueError(f"The method does not declare that it writes {undeclared}.")
        tables = {model: _typed(model, frame, group) for model, frame in results.items() if len(frame)}
        evaluated.append(Evaluated(group, digest, tables=tables))
    return evaluated


def _digest(frame: pd.DataFrame) -> bytes:
    """Numbers and text are hashed as they lie in memory, not value by value."""
    hasher = hashlib.sha256(repr([len(frame), *frame.columns, *map(str, frame.dtypes)]).encode())
    for _, column in frame.items():
        if isinstance(column.dtype, pd.StringDtype):
            text = pa.concat_arrays([pa.array([], pa.large_string()), *_chunks(column)])
            _, offsets, characters = text.buffers()
            ends = np.frombuffer(offsets, np.int64, len(text) + 1)
            hasher.update(column.isna().to_numpy().tobytes() + ends.tobytes())
            hasher.update(memoryview(characters)[: ends[-1]])
        elif isinstance(column.dtype, np.dtype) and column.dtype.kind != "O":
            hasher.update(column.to_numpy().tobytes())
        else:
            hasher.update(pd.util.hash_pandas_object(column, index=False).to_numpy().tobytes())
    return hasher.digest()


def _chunks(column: pd.Series) -> list[pa.Array]:
    array = pa.array(column, pa.large_string())
    return array.chunks if isinstance(array, pa.ChunkedArray) else [array]


def _typed(model: type[Result], frame: pd.DataFrame, group: Group) -> pa.Table:
    """The frame in its table's types. The group's key fills absent columns; NaN and infinity become NULL."""
    columns = {column.name: column for column in model.data_columns()}
    if unknown := set(frame.columns) - set(columns):
        raise ValueError(f"derived.{model.view_name()} has no column {sorted(unknown)}.")
    arrays = {}
    for name, column in columns.items():
        type_ = arrow_type(column)
        if name not in frame:
            value = group.key.get(name, column.info["rules"].default)
            arrays[name] = pa.repeat(pa.scalar(value).cast(type_), len(frame))
            continue
        array = pa.array(frame[name], from_pandas=True)
        if pa.types.is_floating(array.type):
            array = pc.call_function(
                "if_else", [pc.call_function("is_finite", [array]), array, pa.scalar(None, array.type)]
            )
        arrays[name] = pa.nulls(len(frame), type_) if array.null_count == len(frame) else array.cast(type_)
    return pa.table(arrays)
