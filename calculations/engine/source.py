"""A method's window on the database.

A method can query only what it has declared. So the one declaration filters the rows, decides what makes the
run stale, finds the files behind it, and lets the run be replayed on the data as they were.
"""

import copy
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from psycopg import ClientCursor, sql

from ...database.bulk import columns_out, copy_out
from ...database.custody.history import table_at
from ...database.driver import Connection, open_twin
from ...database.errors import PilchardError
from ...database.statements import rows, scalar, scalars, snapshot, trusted
from ...models import Base, Observation, Result, Sample, Survey, Tracked
from ...models.base import Reference, informers_of, joins_up
from ...models.inputs.trawls import TrawlHaul
from ...models.wiring import INVALID_HAUL
from .catalogue import method_module
from .chains import AWAITED
from .memo import Memo

# Tables that were just loaded have no statistics yet, and a nested loop chosen then takes hours.
_SETTINGS = "SET LOCAL search_path = ''; SET LOCAL enable_nestloop = off"


@dataclass(frozen=True)
class Upstream:
    """The run of another stored calculation that a method may read."""

    calculation: str
    method: str
    run_id: int
    parameters: dict[str, Any]
    is_stale: bool
    is_official: bool = True


@dataclass
class Reading:
    """What a method read."""

    revision: int
    inputs: set[tuple[str, str | None]] = field(default_factory=set)
    upstream: dict[str, Upstream] = field(default_factory=dict)
    loads: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Replay:
    """The state that an earlier run read."""

    revision: int
    source_run_ids: Sequence[int]


def _literal(value: object) -> str:
    return sql.Literal(value).as_string()


def _is_sorted(table: pa.Table) -> bool:
    """Return whether the rows are plainly in order already, as they often are when an index gave them."""
    is_tied = np.ones(max(len(table) - 1, 0), bool)
    for column in table.columns:
        if not is_tied.any():
            break
        if column.null_count:
            return False
        rises, stays = (
            pc.call_function(name, [column[:-1], column[1:]]).to_numpy() for name in ("less", "equal")
        )
        if (is_tied & ~rises & ~stays).any():
            return False
        is_tied &= stays
    return True


class Source:
    """Reads from the snapshot that `connection` has open.

    In a rerun, `rested_on` names the calculations that the last run read, which the method then finds again.
    It also finds one that the last run looked for in vain, unless `with_arrivals` is false.
    `since` is the revision that the last run read, and `memo` holds the answers that a refresh has already had.
    """

    def __init__(
        self,
        connection: Connection,
        replay: Replay | None = None,
        *,
        include_invalid_hauls: bool = False,
        rested_on: Collection[str] | None = None,
        with_arrivals: bool = True,
        since: int | None = None,
        memo: Memo | None = None,
    ) -> None:
        self._since = since
        self._memo = memo or Memo(0)
        self._connection = connection
        self._include_invalid_hauls = include_invalid_hauls
        self._rested_on = rested_on
        self._with_arrivals = with_arrivals
        self._replay = replay
        self._tables: dict[str, str] = {}
        self._has_exclusions: dict[type[Base], bool] = {}
        self.reading = Reading(
            replay.revision if replay else scalar(connection, "SELECT revision FROM audit.clock")
        )
        amendments = """SELECT DISTINCT table_name FROM audit.changes
                        WHERE operation = 'update' AND load_id IS NOT NULL"""
        self._amended_tables = set() if replay else set(scalars(connection, amendments))
        connection.execute(_SETTINGS)

    @contextmanager
    def twin(self) -> Iterator["Source | None"]:
        """Give a source that reads the same snapshot on a connection of its own, or None if that is refused.

        It goes on reading after this source's transaction has ended, which frees that connection for writing.
        """
        with ExitStack() as stack:
            try:
                connection = stack.enter_context(open_twin(self._connection))
            except PilchardError:
                yield None
                return
            stack.enter_context(snapshot(connection))
            exported = _literal(scalar(self._connection, "SELECT pg_export_snapshot()"))
            connection.execute(trusted(f"SET TRANSACTION SNAPSHOT {exported}; {_SETTINGS}"))
            twin = copy.copy(self)
            twin._connection = connection
            yield twin

    def use(
        self,
        model: type[Tracked],
        scope: str | None = None,
        *,
        series: Sequence[str] | None = None,
        keep_excluded: bool = False,
    ) -> None:
        """Declares a table of inputs, which queries can then name without its schema.

        `scope` keeps one species (for egg ages, one key), and `series` only the surveys of those series.
        Excluded rows are hidden; with `keep_excluded`, only those under an excluded survey, sample or tow.
        The rows of invalid hauls are hidden too, unless the parameter `include_invalid_hauls` is set.
        The tables that describe the rows come too, to be joined to them: `fish` brings `samples`, `surveys`,
        `strata` and `maturity_scales`; `eggs` also brings the `tows` and `boundaries` of its surveys.
        """
        conditions = ["true"]
        if scope is not None:
            conditions.append(f't."{model.scope_column()}" = {_literal(scope)}')
        if series:
            wanted = ", ".join(map(_literal, series))
            conditions.append(
                f"t.survey IN (SELECT survey FROM {self._from(Survey)} s WHERE series IN ({wanted}))"
            )
        self.reading.inputs.add((model.table().fullname, scope))
        self._expose(model, " AND ".join(conditions), keep_excluded)
        for other, ref in informers_of(model):
            informed = f"EXISTS (SELECT FROM {model.table().name} i WHERE {ref.match('t', 'i')})"
            self._expose(other, informed, keep_excluded=False)

    def frame(self, query: str, **values: Any) -> pd.DataFrame:
        """The rows of a query over the declared tables, with values bound as `%(name)s`.

        They come sorted by their columns from left to right, so results never depend on the order of storage.
        Integers with NULLs become floats, booleans with NULLs `boolean`, dates `datetime64`, and JSON text.
        """
        return self._frame(query, values, copy_out)

    def group_frame(self, query: str, **values: Any) -> pd.DataFrame:
        """Return the same as `frame`, but faster, for the rows of one group. They must fit in one message of 1 GB."""
        return self._frame(query, values, columns_out)

    def among(self, column: str, query: str) -> str:
        """Return the condition that an indexed column has one of a query's values, so that the index is used."""
        # The tables of a replay have no index, and an array would be searched from its start for every row.
        return f"{column} IN ({query})" if self._replay else f"{column} = ANY (ARRAY({query}))"

    def changes(self, model: type[Tracked], *columns: str) -> str:
        """Return a table of the rows that have changed since the last run, as they were and as they are.

        A query names it like a declared table. It holds excluded rows too, and those of every species.
        """
        table, names = model.table().fullname, ", ".join(f'"{column}"' for column in columns)
        query = "SELECT EXISTS (SELECT FROM audit.changes WHERE table_name = %s AND revision > %s)"
        any_changed = str(scalar(self._connection, query, [table, self._since])).lower()
        types = ", ".join(f'"{column}" {model.table().c[column].type}' for column in columns)
        name = f"changed_{model.table().name}"
        self._tables[
            name
        ] = f"""SELECT {names} FROM {table} WHERE {any_changed} AND revision > {self._since:d}
            UNION SELECT was.* FROM audit.row_versions, jsonb_to_record(old_row) was ({types})
            WHERE table_name = '{table}' AND valid_to > {self._since:d}"""
        return name

    def all_rows(self, model: type[Tracked]) -> str:
        """Return a table that also holds the excluded rows, for finding the groups that `changes` belong to."""
        self._tables[name := f"all_{model.table().name}"] = f"SELECT * FROM {model.table().fullname}"
        return name

    def _frame(
        self, query: str, values: dict[str, Any], fetch: Callable[[Connection, str], pa.Table]
    ) -> pd.DataFrame:
        if re.search(r"\b(FROM|JOIN)\s+(ref|obs|audit|derived)\.", query, re.IGNORECASE):
            raise ValueError("A method names tables without their schema, after declaring them with use().")
        bound = ClientCursor(self._connection).mogrify(trusted(query), values or None)

        def fetch_sorted(whole_query: str) -> pa.Table:
            table = fetch(self._connection, whole_query).combine_chunks()
            return (
                table
                if _is_sorted(table)
                else table.sort_by([(name, "ascending") for name in table.column_names])
            )

        table = self._memo.answer(self.reading.revision, self._with_tables(bound), fetch_sorted)
        frame = table.to_pandas(date_as_object=False)
        with_gaps = [f.name for f in table.schema if f.type == pa.bool_() and table[f.name].null_count]
        return frame.astype(dict.fromkeys(with_gaps, "boolean"))

    def calculations(self, method: str | None = None) -> list[Upstream]:
        """Return the stored calculations that a method may choose from. Listing them makes no dependency.

        A rerun sees those that it rested on, and no newer rival of the same method and species.
        """
        stored = self._stored(method)
        if self._rested_on is None:
            return stored
        bound = [found for found in stored if found.calculation in self._rested_on]
        if method is None or not self._with_arrivals:
            return bound
        taken = [found.parameters.get("species") for found in bound]
        return [found for found in stored if found in bound or found.parameters.get("species") not in taken]

    def defaults(self, method: str, species: str) -> list[Upstream]:
        """Return the species' calculations of a method that may be read when the user names none.

        Those are the official ones. A rerun or a replay keeps to what it rested on, even if that is now a trial.
        """
        bound = self._rested_on or ()
        return [
            found
            for found in self.calculations(method)
            if found.parameters.get("species") == species
            and (found.is_official or self._replay or found.calculation in bound)
        ]

    def _stored(self, method: str | None = None) -> list[Upstream]:
        which = "run_id = ANY(%(runs)s)" if self._replay else "is_current"
        found = rows(
            self._connection,
            f"""SELECT calculation, method, run_id, parameters, is_stale, is_official FROM audit.run_states
                WHERE {which} AND method = coalesce(%(method)s, method) ORDER BY calculation""",
            {"method": method, "runs": list(self._replay.source_run_ids) if self._replay else []},
        )
        return [Upstream(**row) for row in found]

    def awaits(self, method: str, species: str) -> None:
        """Declares that the species has no official calculation of a method, and that one would have been read."""
        stored = [found for found in self._stored(method) if found.is_official]
        if all(found.parameters.get("species") != species for found in stored):
            self.reading.inputs.add((AWAITED, f"{method} of {species}"))

    def use_results(self, calculation: str, model: type[Result]) -> Upstream:
        """Declares another calculation's current results, which queries can then name as their view."""
        stored = {found.calculation: found for found in self._stored()}
        if (found := stored.get(calculation)) is None:
            raise PilchardError(
                f"No stored calculation named {calculation!r} has results. "
                f"Run it first with `pilchard calc`, or choose from: {', '.join(stored) or 'none yet'}."
            )
        if model not in method_module(found.method).METHOD.writes:
            raise PilchardError(
                f"The calculation {calculation!r} uses the method {found.method}, "
                f"which does not give derived.{model.view_name()}."
            )
        if scalar(self._connection, "SELECT %s IN (SELECT run_id FROM audit.withheld_runs)", [found.run_id]):
            raise PilchardError(
                f"Some results of {calculation!r} rest on too few vessels for your role to read, so nothing can be "
                "calculated from them. Ask a custodian with vessel-level data to run this."
            )
        self.reading.upstream[calculation] = found
        columns = ", ".join(f'"{column.name}"' for column in model.data_columns())
        query = f"SELECT {columns} FROM {model.storage().fullname} WHERE {self._of_run(model, found.run_id)}"
        self._tables[model.view_name()] = query
        return found

    def _of_run(self, model: type[Result], run_id: int) -> str:
        """Return the condition on a run's rows, some of which an earlier run may have stored."""
        query = """SELECT stored_run_id, string_agg(group_id::text, ', ' ORDER BY group_id) FROM audit.run_groups
                   WHERE run_id = %s AND stored_run_id IS NOT NULL GROUP BY 1 ORDER BY 1"""
        earlier = self._connection.execute(query, [run_id]).fetchall() if model.__shares_rows__ else []
        runs = ", ".join(str(run) for run in [run_id, *(run for run, _ in earlier)])
        cases = "".join(f" WHEN {run} THEN group_id IN ({groups})" for run, groups in earlier)
        return f"run_id IN ({runs}) AND CASE run_id WHEN {run_id} THEN true{cases} END"

    def group_digests(self, calculation: str) -> pd.DataFrame:
        """Return the `label` and `digest` of each group of a declared calculation. New results have a new digest."""
        query = "SELECT label, digest FROM audit.run_groups WHERE run_id = %s ORDER BY label"
        found = rows(self._connection, query, [self.reading.upstream[calculation].run_id])
        return pd.DataFrame(found, columns=["label", "digest"], dtype="str")

    def results(self, calculation: str, model: type[Result]) -> pd.DataFrame:
        """All of one table of another calculation's current results."""
        self.use_results(calculation, model)
        return self.frame(f'SELECT * FROM "{model.view_name()}"')

    def warn(self, message: str) -> None:
        """Stores a warning about the whole run, and shows it."""
        if message not in self.reading.notes:
            self.reading.notes.append(message)

    def _from(self, model: type[Base]) -> str:
        name = model.table().fullname
        return table_at(name, self._replay.revision) if self._replay else name

    def _with_tables(self, query: str) -> str:
        """Put the declared tables that a query names before it. A table names only those declared before it."""
        words, needed = set(re.findall(r"\w+", query.lower())), []
        for name, body in reversed(self._tables.items()):
            if name in words:
                needed.append(f'"{name}" AS NOT MATERIALIZED ({body})')
                words.update(re.findall(r"\w+", body))
        tables = ", ".join(reversed(needed))
        return f"WITH {tables} SELECT * FROM ({query}\n) q" if tables else query

    def _expose(self, model: type[Tracked], condition: str, keep_excluded: bool) -> None:
        for chain in model.ancestors():
            parent = chain[-1].parent
            self._tables.setdefault(parent.table().name, f"SELECT * FROM {self._from(parent)} t")
        everything = f"FROM {self._from(model)} t WHERE {condition}"
        if hidden := self._exclusion(model, "t", own=not keep_excluded):
            count = scalar(
                self._connection, self._with_tables(f"SELECT count(*) {everything} AND ({hidden})")
            )
            if count:
                self.warn(f"{count} excluded row(s) of {model.table().fullname} were left out")
            everything += f" AND NOT ({hidden})"
        everything += self._without_invalid_hauls(model, everything)
        # It moves to the end of the list, after any table that its condition names.
        self._tables.pop(model.table().name, None)
        self._tables[model.table().name] = f"SELECT * {everything}"
        self.reading.loads.update(self._loads_behind(model), self._amended_loads(model))

    def _without_invalid_hauls(self, model: type[Tracked], everything: str) -> str:
        """Return the further condition that hides the rows of invalid hauls, and say how many hauls have some."""
        in_samples = model is Sample or any(chain[-1].parent is Sample for chain in model.ancestors())
        if self._include_invalid_hauls or not in_samples:
            return ""
        invalid = f"FROM {self._from(TrawlHaul)} h WHERE {INVALID_HAUL}"
        same = "(h.survey, h.sample) = (t.survey, t.sample)"
        query = f"SELECT load_id {invalid} AND EXISTS (SELECT {everything} AND {same})"
        if not (loads := scalars(self._connection, self._with_tables(query))):
            return ""
        self.reading.loads.update(load for load in loads if load is not None)
        self.warn(
            f"{len(loads)} invalid haul(s) with rows of {model.table().fullname} were left out: "
            "include_invalid_hauls=true would use them"
        )
        return f" AND NOT EXISTS (SELECT {invalid} AND {same})"

    def _exclusion(self, model: type[Base], alias: str, *, own: bool = True) -> str:
        """The condition that a row, or one above it, is excluded; empty if no such row is."""
        if not issubclass(model, Observation):
            return ""
        if model not in self._has_exclusions:
            probe = f"SELECT EXISTS (SELECT FROM {self._from(model)} t WHERE excluded IS NOT NULL)"
            self._has_exclusions[model] = scalar(self._connection, probe)
        terms = [f"{alias}.excluded IS NOT NULL"] if own and self._has_exclusions[model] else []
        for ref in model.__refers__:
            above = alias + "_parent"
            if condition := self._exclusion(ref.parent, above):
                match = ref.match(alias, above)
                terms.append(
                    f"EXISTS (SELECT FROM {self._from(ref.parent)} {above} WHERE {match} AND ({condition}))"
                )
        return " OR ".join(terms)

    def _loads_behind(self, model: type[Tracked]) -> list[int]:
        """The loads of the declared rows and of the rows that describe them, from one pass over the table."""
        chains = list(model.ancestors())
        columns = {"load_id", *(column for chain in chains for column in chain[0].columns)}
        selects = ["SELECT load_id FROM t0"]
        selects += [f"SELECT t{len(chain)}.load_id FROM t0 {self._joins_up(chain)}" for chain in chains]
        quoted = ", ".join(f'"{column}"' for column in sorted(columns))
        query = f"""WITH t0 AS MATERIALIZED (SELECT DISTINCT {quoted} FROM "{model.table().name}")
                    {" UNION ".join(selects)}"""
        return self._loads(query)

    def _amended_loads(self, model: type[Tracked]) -> set[int]:
        """The loads that wrote those rows before a later one amended them, perhaps in one column only."""
        loads = set()
        for chain in [(), *model.ancestors()]:
            owner = chain[-1].parent if chain else model
            if (table := owner.table().fullname) not in self._amended_tables:
                continue
            ours, theirs = (
                ", ".join(f'{alias}."{key}"' for key in owner.key_columns())
                for alias in (f"t{len(chain)}", "was")
            )
            query = f"""SELECT DISTINCT was.load_id
                        FROM audit.changes c JOIN audit.row_versions USING (change_id),
                             jsonb_populate_record(NULL::{table}, old_row) was
                        WHERE c.table_name = '{table}' AND c.operation = 'update' AND c.load_id IS NOT NULL
                          AND was.load_id IS NOT NULL AND ROW({theirs})::text IN (
                              SELECT ROW({ours})::text FROM "{model.table().name}" t0 {self._joins_up(chain)})"""
            loads.update(self._loads(query))
        return loads

    def _loads(self, query: str) -> list[int]:
        found = self._memo.answer(
            self.reading.revision, self._with_tables(query), lambda whole: copy_out(self._connection, whole)
        )
        return found.column(0).drop_null().to_pylist()

    def _joins_up(self, chain: Sequence[Reference]) -> str:
        return joins_up(chain, lambda ref: self._from(ref.parent))
