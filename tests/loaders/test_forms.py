"""One table, written in many containers and forms, always gives the same rows."""

import csv
import datetime as dt
import gzip
import io
import random

import pandas as pd
import pytest
import xlwt

from tests.loaders.sheets import SARDINE, packed, workbook, write

COLUMNS = "landing, date, tonnes, vessel, port"
NAMES = [
    "María José",
    "O'Neill",
    "NA",
    'The "Gull"',
    "Sète",
    "Vigo, Berbés",
    "a;b",
    "back\\slash",
    "007",
    None,
]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y%m%d",
    "%Y-%m-%d 00:00:00",
]
UNITS = {"tonnes": 1, "Catch (t)": 1, "catch_kg": 1000}


def true_rows(rng):
    """The first row settles the order of dates and the decimal mark, so that no form is ambiguous."""
    rows = [("0001", dt.date(2017, 4, 23), 1234.5, "Alba", "Sète")]
    for number in range(2, rng.randint(3, 25)):
        date = dt.date(2017, 1, 1) + dt.timedelta(rng.randrange(700))
        tonnes = rng.randrange(1, 10 ** rng.randint(1, 7)) / rng.choice([1, 10, 1000])
        rows.append((f"{number:04}", date, tonnes, rng.choice(NAMES), rng.choice(NAMES)))
    return rows


def laid_out(rng, rows, spell_date, spell_number, *, plain=False):
    """The table's cells, with its columns shuffled and, unless `plain`, the usual things round it."""
    amount = rng.choice(list(UNITS))
    case = rng.choice([str, str.upper, str.title, " {} ".format])
    header = [
        *map(case, ["landing", "species", "date"]),
        amount,
        *map(case, ["vessel", "port"]),
        "Checked by",
    ]
    species = rng.choice([SARDINE, SARDINE.upper(), "CHP", f" {SARDINE} "])
    body = [
        [name, species, spell_date(date), spell_number(round(tonnes * UNITS[amount], 3)), vessel, port, "jm"]
        for name, date, tonnes, vessel, port in rows
    ]
    if not plain and rng.random() < 0.3:
        body.insert(rng.randrange(1, len(body)), rng.choice([[None] * 7, header]))
    if not plain and rng.random() < 0.3:
        body.append(
            ["Total", None, None, spell_number(sum(row[2] for row in rows) * UNITS[amount]), *[None] * 3]
        )
    order = [0, *rng.sample(range(1, 7), 6)]
    table = [[row[n] for n in order] for row in [header, *body]]
    if not plain and rng.random() < 0.4:
        table = [["Purse-seine fleet, by trip", *[None] * 6], [None] * 7, *table]
    if not plain and rng.random() < 0.3:
        table += [[None] * 7, ["Source: port office", *[None] * 6]]
    return table


def as_text(rng, rows):
    delimiter, date = rng.choice(",;\t|"), rng.choice(DATES)
    point, group = rng.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")])

    def number(value):
        digits = f"{value:,.3f}".rstrip("0")
        return (digits + "0" * digits.endswith(".")).translate({ord(","): group, ord("."): point})

    stream = io.StringIO()
    ending, quoting = rng.choice(["\n", "\r\n", "\r"]), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    table = laid_out(rng, rows, lambda day: day.strftime(date), number)
    csv.writer(stream, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(table)
    text = stream.getvalue().removesuffix(rng.choice(["", ending]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]))


def as_xlsx(rng, rows):
    serial = rng.random() < 0.3
    return workbook(
        *laid_out(rng, rows, lambda day: (day - dt.date(1899, 12, 30)).days if serial else day, float)
    )


def as_xls(rng, rows):
    book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    sheet = book.add_sheet("Data")
    for line, row in enumerate(laid_out(rng, rows, lambda day: day, float)):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell, *[style] * isinstance(cell, dt.date))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_ods(rng, rows):
    frame = pd.DataFrame(laid_out(rng, rows, lambda day: day, float))
    frame.to_excel(stream := io.BytesIO(), engine="odf", header=False, index=False)
    return stream.getvalue()


def as_parquet(rng, rows):
    header, *body = laid_out(rng, rows, lambda day: day, float, plain=True)
    return pd.DataFrame(body, columns=header).to_parquet()


def zipped(data):
    return packed({"trips/data.csv": data, "__MACOSX/._data.csv": b"\0", "README.txt": "Trips"})


@pytest.mark.parametrize(
    ("writer", "times"), [(as_text, 80), (as_xlsx, 10), (as_xls, 6), (as_ods, 4), (as_parquet, 5)]
)
def test_every_form_gives_the_same_rows(read, writer, times):
    for seed in range(times):
        rng = random.Random(seed)
        rows = true_rows(rng)
        data = rng.choice([bytes, bytes, gzip.compress, zipped])(writer(rng, rows))
        found = read("landings", write(f"seed-{seed}.dat", data), f"{COLUMNS}, species")
        assert found.rows == [(*row, SARDINE) for row in rows], seed


def test_rows_keep_their_lines_across_blocks_and_line_breaks(read):
    rows = [
        f'L{n},@,2017-04-03,{n},"two\nlines"' if n % 997 == 0 else f"L{n},@,2017-04-03,{n},x"
        for n in range(4000)
    ]
    found = read("landings", "landing,species,date,tonnes,port\n" + "\n".join(rows), "tonnes, line")
    assert found.rows == [(n, 2 + n + (n + 996) // 997) for n in range(4000)]
