"""A formula that failed, or was never calculated, passes for no value in any format or rule."""

import io
import re
import zipfile

import pytest
import xlsxwriter
import xlwt

from tests.loaders.sheets import EGGS, FISH, SARDINE, dated, fish, packed, workbook, write

HEADER = f"{EGGS},raising_factor".split(",")
ROWS = [["S17", tow, SARDINE, "1", "3"] for tow in ("T1", "T2")]
NAMESPACES = {
    name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")
} | {"calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"}


def ods(*rows):
    """A row is its XML, or a list of cells, each of which is its XML or its text."""

    def cell(text):
        plain = f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        return text if text.startswith("<") else plain

    body = "".join(
        row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    spaces = " ".join(f'xmlns:{name}="{urn}"' for name, urn in NAMESPACES.items())
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return packed({"mimetype": mimetype, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_cell(attributes, content=""):
    return f"<table:table-cell {attributes}>{content}</table:table-cell>"


def with_sheet_xml(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    return packed({name: change(xml) if "worksheets/" in name else xml for name, xml in parts.items()})


def test_errors_in_xls(refusal):
    book = xlwt.Workbook()
    book.add_sheet("Notes").row(0).set_cell_error(0, 0x17)
    sheet = book.add_sheet("eggs")
    for line, row in enumerate([HEADER, *ROWS], 1):
        for column, cell in enumerate(row, 1):
            sheet.write(line, column, cell)
    sheet.row(2).set_cell_error(6, 0x07)
    sheet.row(3).set_cell_error(6, 0x2A)
    book.save(stream := io.BytesIO())
    message = refusal("eggs", stream.getvalue())
    assert "line 3, column raising_factor: '#DIV/0!' is a spreadsheet error" in message
    assert "line 4, column raising_factor: '#N/A' is a spreadsheet error" in message


@pytest.mark.parametrize(
    ("attributes", "content", "shown"),
    [
        (  # as LibreOffice writes it, here with a comment
            'office:value-type="string" office:string-value="" calcext:value-type="error"',
            "<office:annotation><text:p>Check</text:p></office:annotation><text:p>#N/A</text:p>",
            "#N/A",
        ),
        ('office:value-type="string" calcext:value-type="error"', "<text:p>Fehler:502</text:p>", "#ERROR!"),
        ('office:value-type="float" office:value="0"', "<text:p>#DIV/0!</text:p>", "#DIV/0!"),
        ("", "", "#UNCALCULATED!"),
    ],
)
def test_errors_in_ods(refusal, attributes, content, shown):
    gap = '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>'
    margin = '<table:table-cell table:number-columns-repeated="2"/>'
    failed = ods_cell(f'table:formula="of:=1/0" {attributes}', content)
    empty = ods_cell('table:formula="of:=T(0)"', "<text:p/>")
    data = ods(gap, [margin, *HEADER], [margin, *ROWS[0], empty], [margin, *ROWS[1], failed])
    message = refusal("eggs", data)
    assert "1 problem" in message
    assert f"line 6, column raising_factor: {shown!r}" in message


def test_merged_cells_in_ods(read, refusal):
    merged = ods_cell('table:number-rows-spanned="2" office:value-type="float" office:value="4"')
    covered = "<table:covered-table-cell/>"
    data = ods(HEADER, [*ROWS[0], merged], [*ROWS[1], covered])
    assert read("eggs", data, "raising_factor").values == [4, 4]
    data = ods(HEADER, [*ROWS[0][:4], merged, "1"], [*ROWS[1][:4], covered, "1"])
    assert "would count twice" in refusal("eggs", data)


def test_workbooks_that_cannot_be_checked_are_refused(refusal):
    far = ods_cell('table:number-columns-repeated="900" office:value-type="float" office:value="1"')
    rows = f'<table:table-row table:number-rows-repeated="900000">{far}</table:table-row>'
    assert "over the limit" in refusal("eggs", ods(HEADER, rows))
    assert "Save it as xlsx" in refusal("eggs", packed({"xl/workbook.bin": ""}))


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r'<c (r="\w+") (t="\w+")', r"<c \2 \1", xml),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r"<f>.*?</f><v ?/?>(</v>)?", '<f t="shared" si="0"/>', xml),
    ],
)
def test_errors_in_xlsx_as_other_programs_write_it(refusal, change):
    data = with_sheet_xml(workbook(HEADER, [*ROWS[0], "#REF!"], [*ROWS[1], "=1+1"]), change)
    message = refusal("eggs", data)
    assert "line 2, column raising_factor: '#REF!'" in message
    assert "line 3, column raising_factor: '#UNCALCULATED!'" in message


def test_the_zero_that_stands_in_for_a_formula_is_no_count(refusal):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([HEADER[:5], [*ROWS[0][:4], "=2+3"], ROWS[1][:4]]):
            sheet.write_row(line, 0, row)
        sheet.write_formula(2, 4, "=2+3", value=5)
    message = refusal("eggs", stream.getvalue())
    assert "1 problem" in message
    assert "line 2, column count: '#UNCALCULATED!'" in message


def test_an_error_can_be_declared_missing(read):
    assert read("fish", fish("weight_g", "#N/A", "7"), "weight_g", form={"missing": ["#N/A"]}).values == [
        None,
        7,
    ]


def test_a_row_that_opens_with_an_error_is_no_comment(refusal):
    text = f"{FISH}\n# checked\nS17,1,1,@\n#VALUE!,1,2,@\n"
    assert "line 4, column survey: '#VALUE!'" in refusal("fish", text, form={"comment": "#"})


@pytest.mark.parametrize(
    "setting",
    [
        'columns.hydrated = { from = "Code", recode = { a = true }, otherwise = false }',
        'columns.fish = { template = "{fish}-{Code}" }',
        'columns.age = { value = 1, when = { Code = ["a"] } }',
        'keep = { Code = ["a"] }',
        'skip = { Code = ["b"] }',
    ],
)
def test_no_rule_hides_an_error(refusal, setting):
    message = refusal("fish", fish("Code", "a", "#REF!"), profile=f'kinds = ["fish"]\n{setting}')
    assert "line 3, column Code: '#REF!' is a spreadsheet error" in message


def test_an_error_in_a_row_that_is_left_out_does_no_harm(read):
    text = fish("Code,Gear", "a,x", "#REF!,y", "#N/A,x")
    profile = 'kinds = ["fish"]\nkeep = { Code = ["a", "#N/A"], Gear = ["x"] }'
    assert read("fish", text, profile=profile).values == [2, 4]


def test_otherwise_leaves_the_unknown_unknown(read):
    profile = """kinds = ["fish"]
        file.missing = [-9]
        columns.hydrated = { from = "Code", recode = { 4 = true }, otherwise = false }"""
    found = read("fish", fish("Code", "4", "2", "none", "-9", "NA", "?"), "hydrated", profile=profile)
    assert found.values == [True, False, False, None, None, None]


def test_an_unknown_count_in_a_wide_table_is_no_empty_class(read, refusal):
    path = write("wide.csv", "survey,sample,species,10,11,12,13\nS17,1,@,5,?,-,NA\n")
    profile = """kinds = ["lengths"]
        unpivot = { names_to = "length_cm", values_to = "count" }
        columns.class_width_cm = { value = 1 }"""
    assert read("lengths", path, "length_cm, count", profile=profile).rows == [(10, 5), (11, None)]
    write(path, path.read_text().replace("?", "#N/A"))
    assert "column 11: '#N/A' is a spreadsheet error" in refusal("lengths", path, profile=profile)


@pytest.mark.parametrize("date", ["2017--9-23", "2017-04--9", "-9/4/2017", "23/-9/2017", "23 -9 2017"])
def test_a_missing_code_is_no_day_or_month(refusal, date):
    assert "is not a date" in refusal("landings", dated(date), form={"date_order": "dmy"})
