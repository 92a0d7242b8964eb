"""The table in a web page to a grid. Many databases export such a page under a name that ends in .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from .. import limits
from .decoding import detect_encoding, text_blocks
from .files import Content, Unreadable
from .form import Form
from .grid import Grid, GridBuilder, Known, Merge, check_width

_BREAKS = {"br", "p", "div", "li"}
_HIDDEN = {"script", "style", "title"}


@dataclass
class _Table:
    """A table's cells. One that spans several has its text in the first, as in a workbook."""

    rows: list[list[str]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)  # by column, the last row that a cell above reaches
    text: list[str] | None = None  # of the open cell
    place: int = 0

    def open_cell(self, across: int, down: int) -> None:
        self.close_cell()
        if not self.rows:
            self.rows.append([])
        row, line = self.rows[-1], len(self.rows)
        while self.covered.get(len(row), 0) >= line:
            row.append("")
        check_width(len(row) + across)
        self.place, self.text = len(row), []
        row += [""] * across
        if down > 1:
            self.covered |= dict.fromkeys(range(self.place, len(row)), line + down - 1)
            self.merges.append((self.place, line, line + down - 1))

    def close_cell(self) -> None:
        if self.text is not None:
            self.rows[-1][self.place], self.text = " ".join("".join(self.text).split()), None


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self._hidden = False
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in _HIDDEN
        if tag == "table":
            self.tables.append(_Table())
            self.open.append(self.tables[-1])
        elif self.open and tag == "tr":
            self.open[-1].close_cell()
            self.open[-1].rows.append([])
        elif self.open and tag in ("td", "th"):
            across, down = (_span(dict(attrs).get(name)) for name in ("colspan", "rowspan"))
            self.open[-1].open_cell(across, down)
            self._cells += across * down
            if self._cells > limits.WORKBOOK_CELLS:
                raise Unreadable(f"it is over the limit of {limits.WORKBOOK_CELLS:,} cells. Save it as CSV")
        elif tag in _BREAKS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if self.open and tag in ("td", "th", "tr", "table"):
            self.open[-1].close_cell()
            if tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1].text is not None and not self._hidden:
            self.open[-1].text.append(data)


def _span(text: str | None) -> int:
    return int(found[1]) if (found := re.match(r"\s*([1-9][0-9]{0,6})", text or "")) else 1


def _tables(content: Content, form: Form) -> list[_Table]:
    page, size = _Page(), 0
    try:
        for block in text_blocks(content, detect_encoding(content, form.encoding)):
            if (size := size + len(block)) > limits.WEB_PAGE_BYTES:
                raise Unreadable(
                    f"it is a web page over the limit of {limits.WEB_PAGE_BYTES / 1e6:,.0f} MB. Save it as CSV"
                )
            page.feed(block)
        page.close()
    except (
        AssertionError,
        ValueError,
    ):  # how the parser reports a declaration or a character that it cannot read
        raise Unreadable("this is a damaged web page. Save the table as CSV or xlsx") from None
    if page.open:
        raise Unreadable("this is a web page whose table never ends, so it may be cut short. Get a new copy")
    return [table for table in page.tables if any(map(any, table.rows))]


def read_web_page(content: Content, form: Form, known: Known) -> Grid:
    """Return the page's one table, or the one that --sheet numbers. Its lines are the table's rows."""
    tables = _tables(content, form)
    if not tables:
        raise Unreadable(
            "this is a web page with no table in it, such as a page to log in. Download the data again"
        )
    if form.sheet:
        found = [table for number, table in enumerate(tables, 1) if str(number) == form.sheet]
    else:
        found = [
            table for table in tables if any(sum(map(known, row)) > 1 for row in table.rows[:100])
        ] or tables
    if len(found) != 1:
        raise Unreadable(
            f"this is a web page with {len(tables)} tables. Choose one by its number, with --sheet"
        )
    rows, builder = found[0].rows, GridBuilder()
    width = max(map(len, rows))
    if width * len(rows) > limits.WORKBOOK_CELLS:
        raise Unreadable(f"it is over the limit of {limits.WORKBOOK_CELLS:,} cells. Save it as CSV")
    builder.add_rows([row + [""] * (width - len(row)) for row in rows], range(1, len(rows) + 1))
    grid = builder.grid()
    # Its numbers are text in the writer's language, so they are read as in a text file with no telling separator.
    grid.delimiter, grid.merges = "\t", found[0].merges
    grid.notes.append("it is a web page, so its table was read, and lines are the table's rows")
    return grid
