"""Numbers and names as the plain-text formats want them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

THOUSAND = 1e3


def line(*values: object) -> str:
    """Return the values with spaces between. A number that is missing reads NA."""

    def shown(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.10g}" if np.isfinite(value) else "NA"
        return str(value)

    return " ".join(map(shown, values))


def lines(rows: Iterable[str]) -> str:
    return "".join(f"{row}\n" for row in rows)


def plain(text: str) -> str:
    """Return text as one word of ASCII that starts with a letter, which is safe as a name or a file's name."""
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    word = re.sub(r"[^A-Za-z0-9-]+", "_", unaccented).strip("_")[:40]
    return word if word[:1].isalpha() else f"x{word}"


def distinct(names: Sequence[str]) -> list[str]:
    """Return plain names, each with its position added if two would be the same."""
    words = [plain(name) for name in names]
    if len({word.lower() for word in words}) == len(words):
        return words
    return [f"{word}_{n}" for n, word in enumerate(words, 1)]
