"""Putting a caller's values in the `:name` placeholders of a query."""

import re
from collections.abc import Mapping
from typing import Any

from psycopg import sql

from .driver import Connection
from .errors import PilchardError

# Everything but the last group is a place where a colon is no placeholder.
_TOKENS = re.compile(
    r"""(?<!\w)[eE]'(?:[^'\\]|\\.|'')*' | '[^']*' | "[^"]*" | --[^\n]* | /\*.*?\*/
      | (?<!\w)(?P<tag>\$(?:[^\W\d]\w*)?\$).*?(?P=tag) | ::
      | (?<![\w\])]):(?P<name>[^\W\d]\w*)""",
    re.VERBOSE | re.DOTALL,
)


def bind(connection: Connection, query: str, values: Mapping[str, Any]) -> str:
    """Return the query with each placeholder replaced by its value, quoted by the driver."""
    used = set()

    def replace(token: re.Match[str]) -> str:
        if (name := token["name"]) is None:
            return token[0]
        if name not in values:
            raise PilchardError(f"The query has :{name}, but no value was given for it. Add {name}=VALUE.")
        used.add(name)
        return f" {sql.Literal(_plain(values[name])).as_string(connection)} "

    bound = _TOKENS.sub(replace, query)
    if unused := sorted(values.keys() - used):
        raise PilchardError(f"A value was given for {unused[0]}, but the query has no :{unused[0]}.")
    return bound


def _plain(value: Any) -> Any:
    """Return NumPy's and pandas' values as Python's own, and any collection as a list."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple | set | range) else value
