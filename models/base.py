"""The base classes of all tables. They turn short declarations into keys, references and checks."""

import datetime
import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import sqlalchemy as sa
from sqlalchemy import event
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import DeclarativeBase, Mapped, Mapper, declared_attr

from .. import plugins
from .columns import check_of, column, rules_of
from .loading import LoadRules

SCHEMAS = ("ref", "obs", "audit", "derived", "analysis")
HISTORY_SUFFIX = "_history"
_ROWS_SUFFIX = "_rows"
# Views are kept apart, so that no migration takes them for tables.
_VIEWS = sa.MetaData()

# The models that have been imported so far, by the full name of their table.
_DECLARED: dict[str, "type[Base]"] = {}


@dataclass(frozen=True)
class Reference:
    """Columns whose values must be stored in another table."""

    table: str
    columns: tuple[str, ...]
    parent_columns: tuple[str, ...]

    @property
    def parent(self) -> "type[Base]":
        if self.table not in _DECLARED:
            models()
        return _DECLARED[self.table]

    def match(self, child: str, parent: str) -> str:
        """The SQL condition that joins two aliases along this reference."""
        pairs = zip(self.columns, self.parent_columns, strict=True)
        return " AND ".join(f'{child}."{ours}" = {parent}."{theirs}"' for ours, theirs in pairs)


def refers(table: str, *same: str, **renamed: str) -> Reference:
    """`refers("obs.samples", "survey", "sample")`; write `ours="theirs"` where the names differ."""
    return Reference(table, (*same, *renamed), (*same, *renamed.values()))


def joins_up(chain: Sequence[Reference], table: Callable[[Reference], str] = lambda ref: ref.table) -> str:
    """Joins from the rows `t0` up a chain of references, to `t1`, `t2` and so on."""
    return " ".join(
        f"JOIN {table(ref)} t{n + 1} ON {ref.match(f't{n}', f't{n + 1}')}" for n, ref in enumerate(chain)
    )


class Base(DeclarativeBase):
    """A table. The docstring of each model is its comment in the database."""

    metadata = sa.MetaData(
        naming_convention={
            "pk": "%(table_name)s_key",
            "uq": "%(table_name)s_key",
            "fk": "%(table_name)s_%(column_0_name)s_fk",
            "ix": "%(table_name)s_%(column_0_name)s_index",
        }
    )
    type_annotation_map: ClassVar = {
        str: sa.Text,
        float: sa.Double,
        datetime.datetime: sa.DateTime(timezone=True),
        dict[str, Any]: JSONB,
    }

    __schema__: ClassVar[str]
    __refers__: ClassVar[tuple[Reference, ...]] = ()
    __refers_loosely__: ClassVar[tuple[Reference, ...]] = ()
    """References to part of a key, which a foreign key cannot express. Triggers enforce them."""
    __checks__: ClassVar[dict[str, tuple[str, str]]] = {}
    """Rules across columns: name → (SQL condition, the rule in words)."""
    __indexes__: ClassVar[tuple[tuple[str, ...], ...]] = ()
    __bulk__: ClassVar[bool] = False
    """Holds millions of rows, so triggers check its references once a statement and not once a row."""
    __confidential__: ClassVar[bool] = False
    """Shows single landings or vessels, which analysts read only with a separate grant."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "__table__" in vars(cls):
            _DECLARED[cls.table().fullname] = cls

    @classmethod
    def table(cls) -> sa.Table:
        assert isinstance(cls.__table__, sa.Table)
        return cls.__table__

    @classmethod
    def storage(cls) -> sa.Table:
        """Return the table that new rows are written to."""
        return cls.table()

    @classmethod
    def key_columns(cls) -> list[str]:
        return [c.name for c in cls.table().columns if rules_of(c).key]

    @classmethod
    def references(cls) -> tuple[Reference, ...]:
        """The references that a foreign key could express."""
        return cls.__refers__

    @classmethod
    def references_by_trigger(cls) -> tuple[Reference, ...]:
        return (*(cls.references() if cls.__bulk__ else ()), *cls.__refers_loosely__)

    @classmethod
    def _constraints(cls, name: str, columns: list[sa.Column[Any]]) -> Iterator[sa.schema.SchemaItem]:
        keys = [c for c in columns if rules_of(c).key]
        if any(c.nullable for c in keys):
            yield sa.UniqueConstraint(*(c.name for c in keys), postgresql_nulls_not_distinct=True)
        else:
            yield sa.PrimaryKeyConstraint(*(c.name for c in keys))

    @classmethod
    def __table_cls__(cls, name: str, metadata: sa.MetaData, *columns: Any, **options: Any) -> sa.Table:
        if not cls.__module__.startswith(f"{__package__}.") and (plugin := plugins.owner_of(cls.__module__)):
            plugin.check_name(name)
            plugin.check_name(getattr(cls, "__kind__", name))
        items = list(cls._constraints(name, list(columns)))
        for c in columns:
            if condition := check_of(c, finite=issubclass(cls, Tracked)):
                items.append(sa.CheckConstraint(condition, name=f"{name}_{c.name}_check"))
        items += [sa.CheckConstraint(sql, name=f"{name}_{rule}") for rule, (sql, _) in cls.__checks__.items()]
        items += [sa.Index(None, *names) for names in cls.__indexes__]
        if cls.__bulk__ and issubclass(cls, Observation):
            # Every run asks whether any row is excluded.
            items.append(
                sa.Index(
                    f"{name}_excluded_index", "load_id", postgresql_where=sa.text("excluded IS NOT NULL")
                )
            )
        for ref in () if cls.__bulk__ else cls.references():
            items.append(
                sa.ForeignKeyConstraint(ref.columns, [f"{ref.table}.{c}" for c in ref.parent_columns])
            )
        comment = " ".join(inspect.cleandoc(cls.__doc__ or "").split())
        if issubclass(cls, Result) and cls.__shares_rows__:
            stored = f"The rows behind derived.{name}{HISTORY_SUFFIX}, each under the run that computed it."
            copies = [c._copy() for c in columns]
            sa.Table(name + _ROWS_SUFFIX, metadata, *copies, *items, schema=cls.__schema__, comment=stored)
            metadata, items = _VIEWS, []
        if issubclass(cls, Result):
            name += HISTORY_SUFFIX
        return sa.Table(name, metadata, *columns, *items, schema=cls.__schema__, comment=comment, **options)

    @declared_attr.directive
    @classmethod
    def __mapper_args__(cls) -> dict[str, Any]:
        names = ["run_id", *cls.key_columns()] if issubclass(cls, Result) else cls.key_columns()
        return {"primary_key": [cls.table().c[name] for name in names]}


@cache
def _import_folder(folder: str = "") -> None:
    package = importlib.import_module(f".{folder}", __package__)
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)


class _OfAllTables:
    """`Base.metadata` or `Base.registry`. Whoever asks `Base` for one finds every table in it."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __get__(self, row: object, model: type) -> object:
        if model is Base:
            _import_folder()
        return self._value


for _name in ("metadata", "registry"):
    type.__setattr__(Base, _name, _OfAllTables(vars(Base)[_name]))
# The ORM's first query resolves the foreign keys and relationships, which name tables in other modules.
event.listen(Mapper, "before_configured", _import_folder)


class Tracked(Base):
    """A table of inputs. Each row knows its origin, and every change to it is recorded."""

    __abstract__ = True
    __kind__: ClassVar[str]
    """The kind of file that fills it, as in `pilchard load KIND`."""
    __scope__: ClassVar[str | None] = "species"
    """The column that limits which calculations a change makes stale; ignored if the table lacks it."""
    __informs__: ClassVar[Reference | None] = None
    """Rows of another table whose meaning any change here alters, as a new tow does its survey's eggs."""
    __loading__: ClassVar[LoadRules] = LoadRules()

    load_id: Mapped[int | None] = column("The load that wrote the row; NULL if it came from plain SQL.")
    line: Mapped[int | None] = column("The row's line in the loaded file.")
    revision: Mapped[int] = column(
        "The revision of the database in which the row last changed.",
        sa.BigInteger,
        server_default=sa.text("audit.current_revision()"),
    )
    extra: Mapped[dict[str, Any] | None] = column(
        "The columns that the load was asked to keep, as text under their headers in the file."
    )

    @classmethod
    def references(cls) -> tuple[Reference, ...]:
        return (*cls.__refers__, refers("audit.loads", "load_id"))

    @classmethod
    def scope_column(cls) -> str | None:
        return cls.__scope__ if cls.__scope__ and cls.__scope__ in cls.table().columns else None

    @classmethod
    def data_columns(cls) -> list[sa.Column[Any]]:
        """The columns that a file gives."""
        bookkeeping = ("load_id", "line", "revision", "extra", "excluded")
        return [c for c in cls.table().columns if c.name not in bookkeeping]

    @classmethod
    def ancestors(cls) -> Iterator[tuple[Reference, ...]]:
        """Each chain of references to rows that describe this table's rows, such as fish → sample → survey.

        Species are left out: the reference holds the name, and no calculation reads the aliases.
        """
        for ref in cls.__refers__:
            if ref.table != "ref.species" and issubclass(parent := ref.parent, Tracked):
                yield (ref,)
                yield from ((ref, *chain) for chain in parent.ancestors())


class ReferenceData(Tracked):
    """A table in `ref`."""

    __abstract__ = True
    __schema__ = "ref"


class Observation(Tracked):
    """A table in `obs`."""

    __abstract__ = True
    __schema__ = "obs"

    excluded: Mapped[str | None] = column(
        "Why calculations leave out this row and the rows under it; NULL if they use it."
    )


class Result(Base):
    """A table of results. `__tablename__` names the view of current results; the table keeps every run."""

    __abstract__ = True
    __schema__ = "derived"
    __shares_rows__: ClassVar[bool] = False
    """Has so many rows that a refresh points to those of an unchanged group, and does not copy them.

    `NAME_history` is then a view, which shows each run whole, over the table `NAME_rows`.
    """

    run_id: Mapped[int] = column("The run that produced the row.")
    group_id: Mapped[int] = column("The run's group that the row belongs to.", sa.BigInteger)

    @classmethod
    def storage(cls) -> sa.Table:
        return (
            cls.metadata.tables[f"derived.{cls.view_name()}{_ROWS_SUFFIX}"]
            if cls.__shares_rows__
            else cls.table()
        )

    @classmethod
    def view_name(cls) -> str:
        return cls.table().name.removesuffix(HISTORY_SUFFIX)

    @classmethod
    def references(cls) -> tuple[Reference, ...]:
        return (refers("audit.runs", "run_id"),)

    @classmethod
    def data_columns(cls) -> list[sa.Column[Any]]:
        """The columns that a method gives."""
        return [c for c in cls.table().columns if c.name not in ("run_id", "group_id")]

    @classmethod
    def _constraints(cls, name: str, columns: list[sa.Column[Any]]) -> Iterator[sa.schema.SchemaItem]:
        if cls.__bulk__:
            year = [c.name for c in columns if c.name == "year"]
            yield sa.Index(None, "run_id", *year, *["group_id"] * cls.__shares_rows__)
        else:
            keys = [c.name for c in columns if rules_of(c).key]
            yield sa.UniqueConstraint("run_id", *keys, postgresql_nulls_not_distinct=True)


def models() -> list[type[Base]]:
    """Return every model, with those of the plug-ins in use, in order of table name."""
    _import_folder()
    return _declared()


def _declared() -> list[type[Base]]:
    for plugin in plugins.in_use():
        plugins.import_from(plugin, plugin.adds.models)
    found = [_DECLARED[name] for name in sorted(_DECLARED)]
    aside = [plugin for plugin in plugins.installed().values() if plugin.name in plugins.faults]
    return [model for model in found if not any(plugin.owns(model.__module__) for plugin in aside)]


def tracked_models() -> list[type[Tracked]]:
    """The models of inputs, each after those that it refers to."""
    ordered: list[type[Tracked]] = []

    def add(model: type[Base]) -> None:
        if issubclass(model, Tracked) and model not in ordered:
            for ref in (*model.__refers__, *model.__refers_loosely__):
                add(ref.parent)
            ordered.append(model)

    _import_folder("inputs")
    for model in _declared():
        add(model)
    return ordered


def informers_of(model: type[Tracked]) -> list[tuple[type[Tracked], Reference]]:
    """Return the models whose `__informs__` is this one. Ours are in its own module, so no other is imported."""
    inputs = (other for other in _declared() if issubclass(other, Tracked))
    return [
        (other, ref) for other in inputs if (ref := other.__informs__) and ref.table == model.table().fullname
    ]


def result_models() -> list[type[Result]]:
    return [model for model in models() if issubclass(model, Result)]
