"""XML to one table of text for each type of record, streamed. No entity is expanded and nothing is fetched."""

from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import numpy as np
import pyarrow as pa

from .. import limits
from ..cells import Cells, pc
from ..formats.files import Content, Unreadable
from ..layout.sheet import Sheet
from .readers import Reading
from .records import Records, Spellings, text_frame

OWN_TEXT = "#text"
_ROWS_AT_ONCE = 20_000
_BYTES_AT_ONCE = 1 << 18
Row = dict[str, str]


@dataclass(frozen=True)
class Element:
    """An element that is a record. Its fields are its attributes, and the text or IDREF of its children."""

    fields: Spellings
    inside: tuple[str | None, ...]  # the records that it may lie directly in; None stands for no record


@dataclass
class _Table:
    """The records of one type so far. Only the last few thousand are held as Python objects."""

    tag: str
    element: Element
    waiting: list[Row] = field(default_factory=list)
    chunks: dict[str, list[pa.Array]] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    seen: set[str] = field(default_factory=set)

    def spellings(self) -> dict[str, list[str]]:
        return {name: [name, *others.split()] for name, others in self.element.fields.items()}

    def flush(self) -> None:
        present = set().union(*self.waiting)
        self.seen |= present
        for name, spellings in self.spellings().items():
            given = [
                pa.array([row.get(word) for row in self.waiting], pa.large_string())
                for word in spellings
                if word in present
            ]
            column = pc.coalesce(*given, pa.nulls(len(self.waiting), pa.large_string()))
            column = pc.utf8_trim_whitespace(column.fill_null(""))
            if (pc.max(pc.utf8_length(column)).as_py() or 0) > limits.CELL_CHARACTERS:
                raise Unreadable(f"a {name} is over the limit of {limits.CELL_CHARACTERS:,} characters")
            self.chunks.setdefault(name, []).append(column)
        self.waiting.clear()

    def records(self, reading: Reading) -> Records:
        self.flush()
        spellings = self.spellings()
        for name in sorted(self.seen - {word for words in spellings.values() for word in words}):
            if not name.startswith("xmlns") and ":" not in name and name != OWN_TEXT:
                reading.log.skip_column(f"{self.tag}/{name}")
        columns = {name: pa.chunked_array(chunks) for name, chunks in self.chunks.items()}
        frame = text_frame(columns, spellings, self.lines).assign(parent=np.array(self.parents, np.int64))
        headers = {name: word for name, words in spellings.items() for word in words if word in self.seen}
        return Records(frame, headers, reading.log)


class _Parser:
    def __init__(self, elements: dict[str, Element]) -> None:
        self.tables = {tag: _Table(tag, element) for tag, element in elements.items()}
        self._names: dict[str, str] = {}
        self._text: list[str] = []
        # For each open element, its row if it is a record, and otherwise its IDREF or "".
        self._open: list[Row | str] = [""]
        self._records: list[_Table] = []
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler, self._expat.EndElementHandler = self._start, self._end
        self._expat.CharacterDataHandler = self._text.append
        self._expat.StartDoctypeDeclHandler = self._refuse_doctype
        self._fed = 0

    @property
    def line(self) -> int:
        return self._expat.CurrentLineNumber

    def feed(self, data: bytes) -> None:
        """Parse the next bytes. No bytes mean the end of the file."""
        try:
            self._expat.Parse(data, not data)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code) if data else "it is cut short"
            raise Unreadable(
                f"the XML is damaged ({cause}). Correct it, or get a new copy", error.lineno
            ) from None
        except (LookupError, ValueError):
            raise Unreadable("its declared encoding cannot be read. Save it as UTF-8", 1) from None
        self._fed += len(data)
        unfinished = self._fed - self._expat.CurrentByteIndex if data else 0
        if max(unfinished, sum(map(len, self._text))) > limits.LINE_CHARACTERS:
            self._refuse(f"a tag or text is over the limit of {limits.LINE_CHARACTERS:,} characters")
        for table in self.tables.values():
            if len(table.waiting) >= _ROWS_AT_ONCE:
                table.flush()
            if len(table.seen) > limits.COLUMNS:
                self._refuse(f"it is over the limit of {limits.COLUMNS:,} different names")
        if sum(len(table.lines) for table in self.tables.values()) > limits.XML_RECORDS:
            self._refuse(f"it is over the limit of {limits.XML_RECORDS:,} records. Split it")

    def _refuse(self, message: str) -> None:
        raise Unreadable(message, self.line)

    def _refuse_doctype(self, *_: Any) -> None:
        self._refuse("it has a DOCTYPE, which the format does not use and which can hide entities. Remove it")

    def _learn(self, name: str) -> str:
        """Return the name without the prefix of its namespace."""
        if len(self._names) >= limits.COLUMNS:
            self._refuse(f"it is over the limit of {limits.COLUMNS:,} different names")
        return self._names.setdefault(name, name.rpartition(":")[2])

    def _start(self, name: str, attributes: Row) -> None:
        tag = self._names.get(name) or self._learn(name)
        self._text.clear()
        if len(self._open) > limits.XML_DEPTH:
            self._refuse(f"its elements are nested over the limit of {limits.XML_DEPTH} deep")
        table = self.tables.get(tag)
        if table is None:
            self._open.append(attributes.get("IDREF", "") if attributes else "")
            return
        parent = self._records[-1] if self._records else None
        if (parent.tag if parent else None) not in table.element.inside:
            self._refuse(
                f"a {tag} stands {f'inside a {parent.tag}' if parent else 'alone'}, where it cannot be"
            )
        table.lines.append(self.line)
        table.parents.append(len(parent.lines) - 1 if parent else -1)
        self._records.append(table)
        self._open.append(attributes)

    def _end(self, name: str) -> None:
        closed = self._open.pop()
        if isinstance(closed, str):
            row = self._open[-1]
            value = closed or "".join(self._text).strip()
            if value and not isinstance(row, str) and row.setdefault(self._names[name], value) != value:
                self._refuse_second_value(self._names[name])
        else:
            table = self._records.pop()
            if OWN_TEXT in table.element.fields:
                closed[OWN_TEXT] = "".join(self._text)
            table.waiting.append(closed)
        self._text.clear()

    def _refuse_second_value(self, tag: str) -> None:
        table = self._records[-1]
        if any(tag in words for words in table.spellings().values()):
            self._refuse(f"this {table.tag} has two values of {tag}. Remove one")


def read_xml(reading: Reading, content: Content, elements: dict[str, Element]) -> dict[str, Records]:
    """Return the records by their tag. `parent` holds the index of the record that each lies in, or -1."""
    parser = _Parser(elements)
    for block in content.blocks(limits.XML_BYTES):
        for start in range(0, len(block), _BYTES_AT_ONCE):
            parser.feed(block[start : start + _BYTES_AT_ONCE])
        reading.options.progress(f"Reading {reading.path.name}: {parser.line:,} lines")
    parser.feed(b"")
    found = {tag: table.records(reading) for tag, table in parser.tables.items()}
    if reading.options.rejects:
        reading.keep_for_rejects(_as_sheet(found, elements))
    return found


def _as_sheet(found: dict[str, Records], elements: dict[str, Element]) -> Sheet:
    """Return a row for each record, with its tag and the fields that were read, for the file of rejects."""
    tags, texts = [], []
    for tag, records in found.items():
        text = records["line"].astype(str).str.slice(0, 0)
        for name in elements[tag].fields:
            text += (f"{records.header(name)}=" + records[name] + " ").where(records[name] != "", "")
        tags.append(Cells.constant(tag, len(records)))
        texts.append(Cells.text(text.str.rstrip().tolist()))
    lines = np.concatenate([records.lines for records in found.values()])
    order = np.argsort(lines, kind="stable")
    return Sheet(
        ["element", "fields"], [Cells.concat(each).take(order) for each in (tags, texts)], lines[order]
    )
