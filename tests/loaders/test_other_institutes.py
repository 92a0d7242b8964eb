"""Headers in other languages and conventions."""

import datetime as dt

import pytest

from tests.loaders.sheets import fish, write


def test_a_spanish_sheet_needs_no_options(read):
    text = "Campaña;Lance;Ejemplar;Especie;Peso total (g);Peso gónada (g)\nS17;1;1;@;52,3;2,15\n"
    assert read("fish", text, "weight_g, gonad_g").rows == [(52.3, 2.15)]
    text = "Campaña;Lance;Fecha;Hora;Latitud;Longitud\nS18;1;13/04/2018;06:10;41,5;-9,2\n"
    assert read("tows", text, "time, longitude").rows == [
        (dt.datetime(2018, 4, 13, 6, 10, tzinfo=dt.UTC), -9.2)
    ]


@pytest.mark.parametrize(
    ("latitude", "longitude", "side"),
    [
        ("Latitud Sur", "x", "south"),
        ("LatS", "x", "south"),
        ("y", "Longitude Ouest", "west"),
        ("y", "lon_w_deg", "west"),
    ],
)
def test_a_hemisphere_in_a_header_is_never_lost(refusal, latitude, longitude, side):
    profile = f'kinds = ["samples"]\ncolumns = {{ latitude = "{latitude}", longitude = "{longitude}" }}'
    text = f"survey,sample,{latitude},{longitude}\nS17,9,12.5,77.8\n"
    assert f"is in degrees {side}" in refusal("samples", text, profile=profile)


def test_o_for_a_hemisphere_is_asked_about(refusal):
    assert "Write W or E" in refusal("samples", "survey,sample,lat,lon\nS17,9,41 30 N,9 10 O\n")
    assert "part of the longitude" in refusal("samples", "survey,sample,lat,lon,E/O\nS17,9,41.5,9.2,O\n")


@pytest.mark.parametrize("header", ["Number of fish", "Nº ejemplares", "Nb individus"])
def test_an_unread_number_of_fish_is_warned_of(read, header):
    assert "If it holds count" in read("fish", fish(header, "12")).warnings


def tow_at(header, survey="S17"):
    return f"survey,tow,Date,{header},lat,lon\n{survey},9,2017-04-03,10:00,-34,18\n"


@pytest.mark.parametrize(
    ("header", "hour"),
    [("Heure (TU)", 10), ("Hora GMT", 10), ("Time (Z)", 10), ("Time (SAST)", 8), ("Hora local", 8)],
)
def test_a_zone_in_a_header_is_followed(read, header, hour):
    assert read("tows", tow_at(header), "time").values == [dt.datetime(2017, 4, 3, hour, tzinfo=dt.UTC)]


def test_a_zone_in_a_header_must_be_the_surveys(read, refusal):
    assert "is in AEST by its header" in refusal("tows", tow_at("Time (AEST)"))
    profile = 'kinds = ["tows"]\ncolumns = { time = { template = "{Date} {Time (AEST)}+10:00" } }'
    found = read("tows", tow_at("Time (AEST)"), "time", profile=profile)
    assert found.values == [dt.datetime(2017, 4, 3, tzinfo=dt.UTC)]
    assert "is read as UTC" in read("tows", tow_at("Time (local)", "S18")).warnings


def test_a_unit_over_a_column_that_takes_none_is_refused(refusal):
    text = "survey,sample,species,Males (%),Females (%),male_weight_g,female_weight_g\nS17,1,@,40,60,30,35\n"
    assert "males cannot be given in %" in refusal("adult-summaries", text)
    assert "cannot be given in hours" in refusal("fish", fish("POF day (hours)", "24"))


def test_unread_measurements_and_subsampling_are_warned_of(read):
    warnings = read("fish", fish("LT (cm),PT (g)", "12,14")).warnings
    assert "If it holds length_cm" in warnings
    assert "If it holds weight_g" in warnings
    assert (
        "not raised" in read("eggs", "survey,tow,species,count,Fraction sorted\nS17,T1,@,12,0.25\n").warnings
    )


def test_a_french_subtotal_is_skipped(read):
    text = "landing;date;species;Capture (1000 kg)\nA;2019-01-01;@;10\nB;2019-01-01;@;20\nSous-total;;;30\n"
    assert read("landings", text, "tonnes").values == [10, 20]


@pytest.mark.parametrize("length", ["12-12.5", "20+", "<5"])
def test_a_range_is_not_offered_as_missing(refusal, length):
    assert "is a range" in refusal("fish", fish("length_cm", length))


@pytest.mark.parametrize(
    ("text", "query", "rows"),
    [
        (
            "Tow,Stage 1,Stage 2,Stage 3\nT1,4,,0\n",
            "stage, count FROM obs.eggs",
            [("1", 4), ("2", None), ("3", 0)],
        ),
        ("Tow,I,II,III,Total\nT1,4,5,0,9\n", "stage, count FROM obs.eggs", [("I", 4), ("II", 5), ("III", 0)]),
        (
            "Talla (cm);Lance 1;Lance 2;Lance 007\n10;1;;\n10,5;;2;\n11;;;3\n",
            "sample, length_cm, class_width_cm, count FROM obs.lengths",
            [("007", 11, 0.5, 3), ("1", 10, 0.5, 1), ("2", 10.5, 0.5, 2)],
        ),
    ],
)
def test_the_draft_loads_stages_or_hauls_across(pilchard, db, text, query, rows):
    given = ["--set", "survey=S17", "--set", "species=PIL"]
    pilchard("inspect", write("wide.csv", text), *given, "--out", "wide.profile.toml")
    pilchard("load", "wide.csv")
    assert db.execute(f"SELECT {query} ORDER BY 1").fetchall() == rows
