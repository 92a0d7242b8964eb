"""How a file is written: the settings that the command line and a profile's [file] table share."""

import codecs
import re
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator


def _spelled(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | float) else value


# TOML has numbers and booleans, but a cell is text until its column parses it.
Text = Annotated[str, BeforeValidator(_spelled)]
Texts = Annotated[list[Text], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]
DateOrder = Literal["dmy", "mdy", "ymd"]
Decimal = Literal[".", ","]

_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d{0,9})?:([A-Z]{0,3})([1-9]\d{0,9})?")


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Form(Settings):
    """Whatever is left unset is detected, or asked for where the file is ambiguous."""

    member: Text | None = None
    sheet: Text | None = None
    encoding: str | None = None
    delimiter: str | None = None
    range: str | None = None
    header_row: int | None = Field(default=None, ge=1)
    names: Texts | None = None
    comment: str | None = None
    short_rows: bool = False
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    missing: Texts = Field(default_factory=list)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"{name!r} is no encoding; try utf-8, cp1252, cp1250 or mac-roman") from None
        return name and codecs.lookup(name).name

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, mark: str | None) -> str | None:
        mark = {"tab": "\t", "\\t": "\t", "space": " "}.get(mark or "", mark)
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0'):
            raise ValueError("give one character, or the word tab or space")
        return mark

    @field_validator("range")
    @classmethod
    def _cell_range(cls, text: str | None) -> str | None:
        if text is not None and not _RANGE.fullmatch(text.upper()):
            raise ValueError("write it as in a spreadsheet: B5:T34, A:S or 5:34")
        return text and text.upper()

    def over(self, other: "Form") -> "Form":
        """Return these settings, with `other` supplying the ones that are unset."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return other.model_copy(update=given | {"missing": [*other.missing, *self.missing]})

    def bounds(self) -> tuple[slice, int, int]:
        """Return the range as a slice of the columns, and its first and last line."""
        match = _RANGE.fullmatch(self.range or ":")
        assert match
        left, top, right, bottom = match.groups()
        columns = slice(max(column_number(left) - 1, 0), column_number(right) or None)
        return columns, int(top or 1), min(int(bottom or 1 << 40), (1 << 31) - 1)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def column_letters(index: int) -> str:
    """Return a spreadsheet's name for a column counted from 0."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)
