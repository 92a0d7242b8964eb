"""Finding the table in a file: what stands round it, its headers and units, and its container."""

import gzip
import json

import pytest
import shapely

from pilchard.loaders import limits
from tests.loaders.sheets import (
    EGGS,
    FISH,
    LANDINGS,
    LENGTHS,
    SARDINE,
    TOWS,
    fish,
    landings,
    packed,
    workbook,
    write,
)

NUMBERS = "survey,stratum,species,length_cm,class_width_cm,number"
SQUARE = [[18, -35], [19, -35], [19, -34], [18, -34], [18, -35]]


def archive(**files):
    return packed({f"{name}.csv": text.replace("@", SARDINE) for name, text in files.items()})


def geojson(*rings, **members):
    shapes = [{"type": "Polygon", "coordinates": [ring]} for ring in rings]
    features = [{"type": "Feature", "properties": {"Survey": "S17"}, "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def test_everything_round_a_table_is_skipped_and_said(read):
    text = (
        "Spring survey\n\nsurvey,sample,species,length,class width,count,observer,,size,tally\n"
        ",,,mm,mm,,,,,\nS17,1,@,120,5,3,jm,,large,4\n# net torn\n\nS17,1,@,125,5,4,jm,,,\n"
        "Total,,,,,7,,,,\n\nSource: deck sheets\n"
    )
    found = read("lengths", text, "line, length_cm, class_width_cm, count")
    assert found.rows == [(5, 12, 0.5, 3), (8, 12.5, 0.5, 4)]
    for note in (
        "header on line 3",
        "units on line 4",
        "comment: line 6",
        "total: line 9",
        "footnote: line 11",
    ):
        assert note in found.notes
    assert "beside the data: columns I:J" in found.notes
    assert "ignored columns: observer" in found.notes


@pytest.mark.parametrize(
    "text",
    [
        " stratum | stock \n---------+-------\n C       | west\n 1       | east\n total   | total\n(3 rows)\n",
        "sep=;\nstratum;stock\nC;west\n1;east\ntotal;total\n",
        "stratum stock\nC   west\n1   east\ntotal total\n",
        ",stratum,stock,\n0,C,west,\n1,1,east,\n2,total,total,\n",
        "stratum,stock\n-,-\nC,west\n1,east\ntotal,total\n\x1a",
    ],
)
def test_data_that_look_like_units_or_totals_are_kept(read, text):
    assert read("strata", text, "stratum").values == ["C", "1", "total"]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("fish", "", "it is empty"),
        ("fish", "survey,sample,fish\nS17,1,1\n", "--set species=VALUE"),
        ("fish", fish("length", "12"), "gives no unit"),
        ("fish", fish("Length (kg)", "12"), "is not a unit of length_cm"),
        ("fish", fish("length_cm,length_cm", "12,13"), "could be any of"),
        ("fish", fish("length_cm,length_unit", "12,mm"), "gives units"),
        ("fish", fish("length_cm,weight_g", "12,20", "12,5,20", "13,21"), "line 3: the row has more cells"),
        ("fish", fish("length_cm,weight_g", "12,20", "20"), "line 3: the row has fewer cells"),
        ("fish", fish("sex", "F", '"M', "F"), "line 3: a quote"),
        ("fish", fish("sex", "F") + "#S17,1,2,@,F\n", "may be a comment or data"),
        ("fish", fish("weight_g,gonad_g", "20,30"), "breaks the rule"),
        ("fish", fish("maturity_stage", "1"), "--set maturity_scale=VALUE"),
        ("survey-lengths", f"Numbers in millions\n{NUMBERS}\nS17,A,@,12,1,3\n", "says 'millions'"),
        ("tows", f"{TOWS},E/W\nS18,1,2018-04-03 06:00,40,9,W\n", "part of the longitude"),
        ("tows", f"{TOWS},lat_min\nS18,1,2018-04-03 06:00,40,9,30\n", "part of the latitude"),
        ("eggs", f"{EGGS}\nS17,T1,@,I,3\nS17,T1,@,II,4\nS17,T1,@,Total,7\n", "is the sum of the rows"),
        ("fish", b"%PDF-1.7", "this is a PDF"),
        ("fish", b"PK\x03\x04 cut short", "damaged"),
        ("fish", gzip.compress(b"survey,sample\n" * 999)[:-20], "damaged"),
        ("fish", b"\xd0\xcf\x11\xe0 cut short", "cannot be read as a workbook"),
        ("fish", b"survey,sample\nS17,\x001\n", "zero bytes"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_layout_that_could_be_misread_is_refused(refusal, kind, text, cause):
    assert cause in refusal(kind, text)


def test_a_second_table_in_another_order_stops_even_a_load_with_rejects(refusal):
    text = f"{LENGTHS}\nS17,1,@,12,1,5\n\nsurvey,sample,species,count,class_width_cm,length_cm\nS17,1,@,14,1,13\n"
    assert "line 4: this looks like the header of another table" in refusal(
        "lengths", text, rejects="bad.csv"
    )


def test_options_settle_each_question(read):
    text = "Old,table,1\nsurvey,sample,fish,LT,sex\n% checked\nS17,1,1,120,F\nS17,1,2,130\n"
    found = read(
        "fish",
        text,
        "species, length_cm, sex",
        constants={"species": "CHP"},
        headers={"length_cm": "LT"},
        units={"length_cm": "mm"},
        form={"header_row": 2, "comment": "%", "short_rows": True},
    )
    assert found.rows == [(SARDINE, 12, "F"), (SARDINE, 13, None)]


def test_a_constant_never_overrules_the_file(read, refusal):
    assert "contradicts --set sex=F" in refusal("fish", fish("sex", "M"), constants={"sex": "F"})
    assert read("fish", fish("sex", "M"), "sex", constants={"sex": "F"}, ignore=["sex"]).values == ["F"]


def test_a_header_gives_the_unit_and_the_type_of_length(read):
    assert read("fish", fish("Fork length (mm)", "125"), "length_cm, length_type").rows == [(12.5, "fork")]
    text = "survey,stratum,species,Biomass (10^3 t),Number (millions),CV (%)\nS17,A,@,12,3,25\n"
    assert read("survey-biomass", text, "biomass_t, number, cv").rows == [(12_000, 3_000_000, 0.25)]


@pytest.mark.parametrize(
    ("port", "encoding"), [("Świnoujście", "cp1250"), ("Керчь", "cp1251"), ("銚子", "cp932")]
)
def test_another_code_page_is_asked_for(read, refusal, port, encoding):
    data = f"{LANDINGS},port\nL1,{SARDINE},2017-04-03,1,{port}\n".encode(encoding)
    assert "--encoding" in refusal("landings", data)
    assert read("landings", data, "port", form={"encoding": encoding}).values == [port]


def test_a_sheet_is_found_by_its_columns_or_asked_for(read, refusal):
    notes, first, second = ["Sampled on deck"], [FISH, "S17,1,a,@"], [FISH, "S17,1,b,@"]
    assert read("fish", workbook(Notes=notes, Bio=first), "fish").values == ["a"]
    both = workbook(North=first, South=second)
    assert "--sheet: North, South" in refusal("fish", both)
    assert read("fish", both, "fish", form={"sheet": "south"}).values == ["b"]
    assert read("fish", both, "fish", form={"sheet": "2"}).values == ["b"]
    assert "'More' is laid out like 'Fish'" in read("fish", workbook(Fish=first, More=second)).warnings


def test_a_file_in_an_archive_is_found_by_its_name_or_asked_for(read, refusal):
    assert read("landings", archive(fish="", landings=landings("2")), "tonnes").values == [2]
    both = archive(a=landings("1"), b=landings("2"))
    assert "--member: a.csv, b.csv" in refusal("landings", both)
    assert read("landings", both, "tonnes", form={"member": "b.csv"}).values == [2]


def test_a_cell_with_an_error_or_no_stored_value_is_not_a_blank(read, refusal):
    rows = [f"{EGGS},raising_factor", ["S17", "T1", "@", 1, 3, "#REF!"], ["S17", "T2", "@", 1, 3, "=1+1"]]
    message = refusal("eggs", workbook(Notes=["x"], Counts=rows))
    assert "line 2, column raising_factor: '#REF!' is a spreadsheet error" in message
    assert "line 3, column raising_factor: '#UNCALCULATED!' is a formula with no stored value" in message
    assert read("eggs", workbook(*rows), "count", ignore=["raising_factor"]).values == [3, 3]


def test_a_merged_cell_applies_to_its_rows_unless_it_would_count_twice(read, refusal):
    rows = [f"{LANDINGS},port", ["L1", "@", "2017-04-03", 5, "Vigo"], [None, "ANE", None, 2, None]]
    merged = ["A2:A3", "C2:C3", "E2:E3"]
    assert read("landings", workbook(*rows, merged=merged), "landing, port").rows == [("L1", "Vigo")] * 2
    assert "line 3, column tonnes: '5' is in a cell merged" in refusal(
        "landings", workbook(*rows, merged=[*merged, "D2:D3"])
    )


def test_polygons_of_one_survey_are_united(read):
    (shape,) = read("boundaries", geojson(SQUARE, [[x + 1, y] for x, y in SQUARE]), "geometry::text").values
    assert shapely.from_geojson(shape).equals(shapely.box(18, -35, 20, -34))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (geojson(SQUARE)[:-5], "not valid JSON"),
        ("// drawn by hand\n" + geojson(SQUARE), "not valid JSON"),
        ('{"survey": "S17"}', "not a GeoJSON feature"),
        (geojson(SQUARE, crs={"properties": {"name": "EPSG:32734"}}), "WGS 84"),
        (geojson([[x * 1e4, y * 1e4] for x, y in SQUARE]), "off the globe"),
        (geojson([SQUARE[n] for n in (0, 2, 1, 3, 0)]), "not a valid shape"),
    ],
    ids=lambda value: value[-16:],
)
def test_bad_geojson_is_refused(refusal, text, cause):
    assert cause in refusal("boundaries", write("edge.geojson", text))


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("FILE_BYTES", landings(*"1" * 9)),
        ("UNPACKED_BYTES", gzip.compress(landings(*"1" * 9).encode())),
        ("UNPACKED_BYTES", archive(landings=landings(*"1" * 9))),
        ("WORKBOOK_UNPACKED_BYTES", workbook(LANDINGS)),
        ("WORKBOOK_CELLS", workbook(*[LANDINGS] * 9)),
        ("TABLE_CELLS", landings(*"1" * 9)),
        ("GEOJSON_BYTES", geojson(SQUARE)),
    ],
    ids=lambda value: value if str(value).isupper() else "",
)
def test_limits_on_size(refusal, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 30)
    assert "over the limit" in refusal("landings", content)


def test_limits_on_columns_and_cells(read, refusal):
    def wide(columns):
        return f"{LANDINGS}{''.join(f',x{n}' for n in range(columns - 4))}\nL1,@,2017-04-03,1{',' * (columns - 4)}\n"

    assert "2,001 columns, over the limit of 2,000" in refusal("landings", wide(2001))
    long = f"{LANDINGS},port\nL1,@,2017-04-03,1," + "x" * 10_000
    assert read("landings", long, "length(port)").values == [10_000]
    assert "line 2: a cell is over the limit of 10,000" in refusal("landings", long + "x")
