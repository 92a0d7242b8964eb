"""What a reader must know about one survey's estimate: warnings, and the rows left out."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_NAMED = 5


@dataclass
class Notes:
    warnings: list[str] = field(default_factory=list)
    left_out: list[dict[str, object]] = field(default_factory=list)

    def leave_out(self, item: str, n: float, of: str, reason: str) -> None:
        if n:
            self.left_out.append({"item": item, "left_out_of": of, "reason": reason, "n": float(n)})


def list_names(names: Iterable[object]) -> str:
    """Return the first few distinct names, for a message."""
    distinct = list(dict.fromkeys(str(name) for name in names))
    more = f" and {len(distinct) - _NAMED} more" if len(distinct) > _NAMED else ""
    return ", ".join(distinct[:_NAMED]) + more
