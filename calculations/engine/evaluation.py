"""Applying a method to its frames, group by group, and finding the groups that need no new results."""

import hashlib
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...database.bulk import arrow_type
from ...models import Result
from .method import Frames, Group, Key, Method, Progress, silent
from .parameters import DEFAULT_SEED, Parameters
from .source import Source


@dataclass(frozen=True)
class Evaluated:
    """A group and its results. A reused group has none here: they are those of the run before."""

    group: Group
    digest: str
    is_reused: bool = False
    tables: dict[type[Result], pa.Table] = field(default_factory=dict)


@dataclass(frozen=True)
class Planned:
    """A group with its frames and their digest. If `is_unread`, its `by_group` inputs are still to be added."""

    group: Group
    frames: Frames
    digest: str
    is_unread: bool = False


def plan(
    method: Method[Any],
    parameters: Parameters,
    frames: Frames,
    known: Mapping[int, str],
    *,
    version: str = "",
    is_changed: Callable[[Key], bool] = lambda key: True,
    progress: Progress = silent,
) -> Iterator[Planned]:
    """Split the frames into groups. `known` has the digests of the last run, which cover the code's `version`.

    Inputs that are read by group add a second part to the digest. A group keeps that part, and is not read,
    if the first part is the same and its rows have not changed.
    """
    settings = f"{version} {parameters.model_dump_json()} {sorted(parameters.model_fields_set)}"
    whole: dict[int, bytes] = {}
    for key, parts in method.split(frames, parameters):
        group = Group(key, getattr(parameters, "seed", DEFAULT_SEED), progress)
        hasher = hashlib.sha256(settings.encode())
        for name, part in parts.items():
            if part is frames.get(name) and id(part) not in whole:
                whole[id(part)] = _digest(part)
            hasher.update(name.encode() + (whole.get(id(part)) or _digest(part)))
        digest, before = hasher.hexdigest(), known.get(group.id, "")
        if method.by_group and before.startswith(digest) and not is_changed(key):
            yield Planned(group, parts, before)
        else:
            yield Planned(group, parts, digest, is_unread=method.by_group is not None)


def read_groups(
    method: Method[Any], parameters: Parameters, planned: Iterable[Planned], source: Source
) -> Generator[Planned, None, None]:
    """Add each group's `by_group` inputs. The next group is read while this one is computed."""

    def read(one: Planned) -> Planned:
        if not (one.is_unread and method.by_group):
            return one
        more = method.by_group.read(source, one.frames, parameters, one.group.key)
        hasher = hashlib.sha256(b"".join(name.encode() + _digest(part) for name, part in more.items()))
        return Planned(one.group, one.frames | more, f"{one.digest} {hasher.hexdigest()}")

    ahead: deque[Future[Planned]] = deque()
    with ThreadPoolExecutor(1) as reader:
        for one in planned:
            ahead.append(reader.submit(read, one))
            if len(ahead) > 1:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()


def compute_groups(
    method: Method[Any], parameters: Parameters, planned: Iterable[Planned], known: Mapping[int, str]
) -> Iterator[Evaluated]:
    """Compute each group, except those whose digest is the one in `known`."""
    for one in planned:
        group = one.group
        if known.get(group.id) == one.digest:
            yield Evaluated(group, one.digest, is_reused=True)
            continue
        group.progress(group.label)
        results = method.compute(one.frames, parameters, group)
        if undeclared := set(results) - set(method.writes):
            raise ValueError(f"The method does not declare that it writes {undeclared}.")
        tables = {model: _typed(model, frame, group) for model, frame in results.items() if len(frame)}
        yield Evaluated(group, one.digest, tables=tables)


def evaluate(
    method: Method[Any],
    parameters: Parameters,
    frames: Frames,
    known: Mapping[int, str] | None = None,
    progress: Progress = silent,
    version: str = "",
    source: Source | None = None,
) -> list[Evaluated]:
    """Plan and compute all the groups at once. A method that reads by group needs its `source`, still open."""
    planned = plan(method, parameters, frames, known or {}, version=version, progress=progress)
    planned = read_groups(method, parameters, planned, source) if source else planned
    return list(compute_groups(method, parameters, planned, known or {}))


def _digest(frame: pd.DataFrame) -> bytes:
    """Numbers and text are hashed as they lie in memory, not value by value."""
    hasher = hashlib.sha256(repr([len(frame), *frame.columns]).encode())
    for _, column in frame.items() if len(frame) else ():
        dtype = column.dtype
        if isinstance(dtype, pd.StringDtype):
            text = pa.array(column.array)
            text = pa.concat_arrays(text.chunks if isinstance(text, pa.ChunkedArray) else [text]).cast(
                pa.large_string()
            )
            hasher.update(b"text" + text.is_null().to_numpy(zero_copy_only=False).tobytes())
            # A missing value may have left its bytes behind.
            _, offsets, characters = (text.fill_null("") if text.null_count else text).buffers()
            ends = np.frombuffer(offsets, np.int64, len(text) + 1)
            hasher.update(ends.tobytes())
            hasher.update(memoryview(characters)[: ends[-1]])
        elif isinstance(dtype, np.dtype) and dtype.kind != "O":
            hasher.update(dtype.str.encode() + column.to_numpy().tobytes())
        else:
            hasher.update(
                str(dtype).encode() + pd.util.hash_pandas_object(column, index=False).to_numpy().tobytes()
            )
    return hasher.digest()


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
