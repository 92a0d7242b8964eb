"""The usual spellings of yes and no, sexes, missing values and other short words."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=4096)
def simplify(text: str) -> str:
    """Lower case, no accents, and one underscore between words: `Talla (cm)` is `talla_cm`."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "_".join(re.findall(r"(?:[^\W_]|(?<=\d)\.(?=\d))+", plain.casefold()))


def spellings(**words: str) -> dict[str, str]:
    return {spelling: word for word, listed in words.items() for spelling in (word, *listed.split())}


# Missing in any column that is not free text: a vessel may be called NA, but a length may not.
NOTHING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "<na>",
    "nan",
    "nat",
    "null",
    "\\n",
    "none",
    "nd",
    "n.d.",
    "-",
    "--",
}
NOTHING |= {"–", "—", ".", "?"}
# Those that may as well say "there were none", and those that can only say "we do not know".
NIL = {"none", "-", "--", "–", "—"}
UNKNOWN = {"?", "nd", "n.d."}

# A genus and an epithet with a Latin ending, which most common names of two words lack.
BINOMIAL = re.compile(
    r"[A-Z][a-z]{2,} (?!sardine$|bass$|tuna$)[a-z]{2,}(?:[aeio]|[aeiouyn]s|um|[aeiy]x|[eo]r|on|en)"
)

UNCALCULATED = "#UNCALCULATED!"
# What a spreadsheet shows for a formula that failed, in its various languages: #DIV/0!, #¡VALOR!, #N/A, Err:502.
SHEET_ERROR = r"^(?:#[¡¿]?[A-ZÀ-Ü][A-ZÀ-Ü/0_]+[!?]|#N/[AD]|#NV|Err ?: ?[57][0-9][0-9])$"

TRUTHS = spellings(
    true="t yes y 1 1.0 si sim oui ja vrai verdadero verdadeiro wahr vero",
    false="f no n 0 0.0 nao non nein nee faux falso falsch",
)

# Numbers are left out because institutes disagree on which sex is 1, and so is H (hembra, hermaphrodite).
CHOICES = {
    "sex": spellings(
        f="female females fem hembra femea femelle femmina weiblich ♀",
        m="male males macho maschio mannlich ♂",
        u="unknown undetermined indeterminate unsexed indet ind i indeterminado indetermine",
    ),
    "length_type": spellings(
        total="tl total_length", fork="fl fork_length", standard="sl standard_length", caudal="caudal_length"
    ),
    "category": spellings(bycatch="by_catch"),
}


def listed(items: Iterable[object], most: int = 12) -> str:
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def nearest(word: str, options: Iterable[str], cutoff: float = 0.8) -> str:
    """Return a sentence that suggests the option closest to a misspelt word, or nothing."""
    from difflib import get_close_matches

    by_spelling = {simplify(option).lstrip("0"): option for option in options}
    close = get_close_matches(simplify(word).lstrip("0"), by_spelling, 1, cutoff)
    return f" Did you mean {by_spelling[close[0]]!r}?" if close else ""
