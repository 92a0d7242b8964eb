"""Units by row, packed positions, month names, percent cells and the 1904 calendar."""

import datetime as dt
import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.loaders.sheets import SARDINE, fish, write


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Duration (hours)", "0.5", 30),
        ("duration_sec", "90", 1.5),
        ("Duración (min)", "20", 20),
        ("duration_minutes", "1:15:30", 75.5),
    ],
)
def test_a_duration_is_stored_in_minutes(read, header, cell, minutes):
    assert read("trawl-hauls", f"survey,sample,{header}\nS17,1,{cell}\n", "duration_minutes").values == [
        minutes
    ]


def test_a_depth_in_fathoms_is_stored_in_metres(read):
    assert read("trawl-hauls", "survey,sample,Profundidad (brazas)\nS17,1,10\n", "depth_m").values == [18.288]


def test_each_row_may_have_its_own_unit(read, refusal):
    text = fish("L,U", "120,Millimeters", "12,cm", "12,mm", ",")
    profile = 'kinds = ["fish"]\ncolumns.length_cm = { from = "L", unit%s }'
    assert read("fish", text, "length_cm", profile=profile % '_from = "U"').values == [12, 12, 1.2, None]
    assert 'unit_from = "U"' in refusal("fish", text, profile=profile % ' = "mm"')
    assert "has no unit on its row" in refusal("fish", fish("L,U", "12,"), profile=profile % '_from = "U"')


def test_a_column_that_only_looks_like_units_is_let_be(read):
    assert read("fish", fish("length_cm,gender,mesh_unit", "12,M,mm"), "length_cm").values == [12]


def test_a_second_length_says_how_many_fish_have_none(read):
    found = read(
        "fish",
        fish("standard_length_cm,FL", "12,13", ",14", ",15", ","),
        headers={"length_cm": "standard_length_cm"},
    )
    assert "column FL: is not read, so 2 of the fish are left with no length" in found.warnings


def test_an_unread_column_of_length_types_stops_the_load(refusal):
    assert "several types of length" in refusal("fish", fish("length_cm,how", "12,TL", "11,SL"))


def position(read, cell, rule):
    profile = f'kinds = ["samples"]\ncolumns.longitude = {{ from = "x", {rule} }}'
    return read("samples", f"survey,sample,lat,x\nS17,9,-36,{cell}\n", "longitude", profile=profile)


@pytest.mark.parametrize(
    ("cell", "rule", "degrees"),
    [
        ("734530", 'packed = "DDMMSS", hemisphere = "W"', -(73 + 45 / 60 + 30 / 3600)),
        ("-4530", 'packed = "DDMMSS"', -(45 / 60 + 30 / 3600)),
        ("7345.5W", 'packed = "DDMM.MM"', -(73 + 45.5 / 60)),
        ("1734550", 'packed = "DDDMMmm"', 173 + 45.5 / 60),
        ("17.3", 'packed = "DD.MM"', 17.5),
        ("-74", 'hemisphere = "W"', -74),
    ],
)
def test_packed_positions_and_hemispheres(read, cell, rule, degrees):
    assert position(read, cell, rule).values == [pytest.approx(degrees)]


@pytest.mark.parametrize(
    ("cell", "rule", "fault"),
    [
        ("736000", 'packed = "DDMMSS"', "60 or more"),
        ("74 E", 'hemisphere = "W"', "contradicts"),
        ("7", 'hemisphere = "S"', "cannot be"),
    ],
)
def test_a_position_that_breaks_its_rule_is_refused(refusal, cell, rule, fault):
    assert fault in position(refusal, cell, rule)


def test_months_and_quarters_by_name_and_a_plus_group(read):
    profile = """kinds = ["%s"]
    unpivot = { names_to = "%s", values_to = "number", first = "%s" }
    columns = { year = { value = 2017 }, species = { value = "CHP" } }"""
    text = "length_cm,class_width_cm,janv.,Fevereiro,Ago,December\n10,1,1,2,3,4\n"
    assert read(
        "raised-lengths", text, "month", profile=profile % ("raised-lengths", "month", "janv.")
    ).values == [1, 2, 8, 12]
    found = read(
        "catch-at-age",
        "quarter,0,1,2+\n2º trimestre,5,6,7\n",
        "age, quarter",
        profile=profile % ("catch-at-age", "age", 0),
    )
    assert found.rows == [(0, 2), (1, 2), (2, 2)]


def in_percent(form, header):
    """A workbook whose one cv is 0.25, shown as 25%."""
    rows, stream = [["survey", "stratum", "species", header], ["S17", "A", SARDINE]], io.BytesIO()
    if form == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(rows[0])
        book.active.append([*rows[1], 0.25])
        book.active["D2"].number_format = "0.0%"
    elif form == "xls":
        sheet = (book := xlwt.Workbook()).add_sheet("A")
        for line, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(line, place, cell)
        sheet.write(1, 3, 0.25, xlwt.easyxf(num_format_str="0%"))
    else:
        book = opendocument.OpenDocumentSpreadsheet()
        book.spreadsheet.addElement(sheet := table.Table(name="A"))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(element := table.TableCell(valuetype="string"))
                element.addElement(text.P(text=cell))
        line.addElement(table.TableCell(valuetype="percentage", value=0.25))
    book.save(stream)
    return write(f"b.{form}", stream.getvalue())


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_a_percent_cell_is_the_share_that_it_shows(read, refusal, form):
    for header in ("cv", "CV (%)"):
        assert read("survey-biomass", in_percent(form, header), "cv").values == [0.25]
    assert "is a percentage" in refusal("survey-biomass", in_percent(form, "biomass_t"))


def test_a_1904_workbook_counts_its_days_from_1904(read):
    book, day = openpyxl.Workbook(), dt.date(2017, 4, 3)
    book.epoch = CALENDAR_MAC_1904
    for row in (
        ["survey", "sample", "date"],
        ["S17", "8", day],
        ["S17", "9", (day - dt.date(1904, 1, 1)).days],
    ):
        book.active.append(row)
    book.save(stream := io.BytesIO())
    assert read("samples", write("s.xlsx", stream.getvalue()), "date").values == [day, day]
