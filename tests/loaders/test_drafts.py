"""Drafts of made-up institute tables: the kind, what is asked, and what loads once it is answered."""

import datetime as dt

import pandas as pd
import pytest
from click.testing import CliRunner

from pilchard.cli.main import pilchard as command
from pilchard.database.errors import PilchardError
from pilchard.loaders import load
from pilchard.loaders.drafts.drafting import draft_profile
from tests.loaders.sheets import write
from tests.support import fetch

KNOWN = {"series": "X", "species": "CHP", "year": "2020", "stratum": "coast", "stratum.stock": "west"}
# For each table: its text, its kind, the other answers that it needs, a query, and the rows worked out by hand.
TABLES = {
    "biologia.csv": (
        "Fecha;Barco;Lance;Especie;Longitud total;Peso total;Peso eviscerado;Sexo;EMS\n"
        "13/04/2020;Alba;1;Sardinops sagax;152;28,1;25;H;2\n13/04/2020;Alba;1;Sardinops sagax;160;33;30;M;1\n"
        "14/04/2020;Rita;1;Sardinops sagax;171;40,5;36;H;2\n",
        "fish",
        {"maturity_stage.1": "immature", "maturity_stage.2": "mature"},
        "sample, length_cm, weight_g, sex FROM obs.fish ORDER BY 2",
        [("1 Alba", 15.2, 28.1, "F"), ("1 Alba", 16, 33, "M"), ("1 Rita", 17.1, 40.5, "F")],
    ),
    "biometria.csv": (
        "Campanha,Lance,Espécie,Nº,Comprimento (cm),Peso (g)\n"
        + "".join(f"S20,{haul},CHP,{n},{14 + n},{15 + 7 * n}\n" for haul in (1, 2) for n in (1, 2, 3, 4)),
        "fish",
        {},
        "fish, length_cm, count FROM obs.fish WHERE sample = '2' ORDER BY 1",
        [("1", 15, 1), ("2", 16, 1), ("3", 17, 1), ("4", 18, 1)],
    ),
    "tallas.csv": (
        "FECHA,LATITUD,LONGITUD,ANE_10,ANE_10_5,ANE_11,TOTAL\n2020-04-13,363015,732045,4,9,6,19\n"
        "2020-04-14,364500,731030,1,0,2,3\n",
        "lengths",
        {
            "length_cm.unit": "cm",
            "latitude.packed": "DDMMSS",
            "longitude.packed": "DDMMSS",
            "latitude.hemisphere": "S",
            "longitude.hemisphere": "W",
        },
        "latitude, sum(count * length_cm) FROM obs.lengths JOIN obs.samples USING (survey, sample) "
        "GROUP BY 1 ORDER BY 1 LIMIT 1",
        [(-36.75, 32)],
    ),
    "frequences.csv": (
        "Trait;Espèce;Taille (cm);Effectif\n1;CHP;10-10,5;4\n1;CHP;10,5-11;9\n1;CHP;11-11,5;2\n2;CHP;11-11,5;7\n",
        "lengths",
        {},
        "length_cm, class_width_cm, sum(count) FROM obs.lengths GROUP BY 1, 2 ORDER BY 1",
        [(10, 0.5, 4), (10.5, 0.5, 9), (11, 0.5, 9)],
    ),
    "desembarques.csv": (
        "Data;Navio;Porto;Espécie;Peso (kg)\n13/04/2020;Sol;Peniche;CHP;1500\n13/04/2020;Sol;Peniche;ANE;250\n",
        "landings",
        {},
        "count(DISTINCT landing), sum(tonnes) FROM obs.landings",
        [(1, 1.75)],
    ),
    "capturas.csv": (
        "Año,Ene,Feb,Mar,Abr,Total\n2019,1,2,3,4,10\n2020,5,6,7,8,26\n",
        "annual-catch",
        {"tonnes.unit": "t", "category": "directed"},
        "year, quarter, tonnes FROM obs.annual_catch ORDER BY 1, 2",
        [(2019, 1, 6), (2019, 2, 4), (2020, 1, 18), (2020, 2, 8)],
    ),
    "canum.csv": (
        "Year,Age 0,Age 1,Age 2+\n2019,10,20,30\n2020,1,2,3\n",
        "catch-at-age",
        {"number.unit": "thousands"},
        "age, sum(number) FROM obs.catch_at_age GROUP BY 1 ORDER BY 1",
        [(0, 11000), (1, 22000), (2, 33000)],
    ),
    "acoustic.csv": (
        "Abundance (millions)\nLength (cm),Zone 1,Zone 2\n10,1,2\n11,3,4\n12,5,6\nTotal,9,12\n",
        "survey-lengths",
        {"number.unit": "millions"},
        "stratum, sum(number) FROM obs.survey_lengths GROUP BY 1 ORDER BY 1",
        [("1", 9e6), ("2", 12e6)],
    ),
    "estimates.csv": (
        "Year,Region,Biomass (t),CV (%)\n2019,north,100,25\n2020,north,150,30\n",
        "survey-biomass",
        {},
        "survey, biomass_t, cv FROM obs.survey_biomass ORDER BY 1",
        [("X-2019", 100, 0.25), ("X-2020", 150, 0.3)],
    ),
    "calvet.csv": (
        "Estación,Fecha,Hora,Latitud,Longitud,Volumen filtrado (m3),Huevos\n"
        "1,2020-04-13,0610,-36.5,-73.5,3.5,12\n2,2020-04-13,2300,-36.6,-73.6,3.4,0\n",
        "eggs",
        {"time_zone": "UTC"},
        "time, volume_m3, count FROM obs.eggs JOIN obs.tows USING (survey, tow) ORDER BY 1 LIMIT 1",
        [(dt.datetime(2020, 4, 13, 6, 10, tzinfo=dt.UTC), 3.5, 12)],
    ),
    "hauls.csv": (
        "Country,Haul,Species,Catch (kg)\nES,1,CHP,12\nPT,1,CHP,30\n",
        "catches",
        {},
        "sample, weight_kg, number FROM obs.catches ORDER BY 1",
        [("1 ES", 12, None), ("1 PT", 30, None)],
    ),
}


def answered(path, answers):
    """The draft once its open questions, and only those, have had these answers. All must be used."""
    given = {}
    while asked := [q.id for q in draft_profile(path, given).open_questions if q.id not in given]:
        assert set(asked) <= {*answers, *KNOWN}, asked
        given |= {name: (KNOWN | answers)[name] for name in asked}
    assert set(answers) <= set(given)
    return write(f"{path.stem}.toml", draft_profile(path, given).toml.encode())


@pytest.mark.parametrize("name", TABLES)
def test_a_draft_asks_what_it_cannot_know_and_then_loads(db, name):
    text, kind, answers, query, rows = TABLES[name]
    first = draft_profile(path := write(name, text))
    assert first.kind == kind
    if first.open_questions:
        with pytest.raises(PilchardError, match="open questions"):
            load(db, path, profile=write("first.toml", first.toml))
    load(db, path, profile=answered(path, answers))
    assert fetch(db, f"SELECT {query}") == rows


def test_a_count_a_unit_column_and_a_hemisphere_are_never_passed_over():
    text = "cruise,haul,lat_deg,lat_decmin,long_deg,long_decmin,fish_length,length_unit_name,N fish\n"
    text += (
        "A,1,45,12,124,30,120,Millimeters,4\nA,1,45,12,124,30,13,Centimeters,9\nA,2,44,30,124,45,14,cm,2\n"
    )
    draft = draft_profile(write("specimens.csv", text), {"kind": "fish"})
    assert {"count", "longitude.hemisphere"} <= {question.id for question in draft.open_questions}
    assert 'unit_from = "length_unit_name"' in draft.toml
    assert '"{long_deg} {long_decmin}"' in draft.toml


def test_a_row_of_data_is_not_taken_for_the_header():
    path = write("a.csv", "Zn,Tp,Vl,Msr\nsurvey,sample,3,length\nsurvey,haul,4,weight\n")
    assert [column.header for column in draft_profile(path).columns] == ["Zn", "Tp", "Vl", "Msr"]
    draft = draft_profile(write("b.csv", "S17,1,12.5,F\nS17,1,11,M\nS17,2,13,F\n"))
    assert (draft.row_count, draft.open_questions[0].id) == (3, "header_row")


def test_country_is_never_offered_for_count(refusal):
    text = "survey,sample,species,length_cm,class_width_cm,country\nS17,1,@,10,1,ES\n"
    assert "Did you mean" not in refusal("lengths", text)


def test_questions_are_asked_in_a_terminal(db):
    path = write("capturas.csv", TABLES["capturas.csv"][0])
    done = CliRunner().invoke(
        command, ["inspect", str(path), "--ask", "--out", "p.toml"], input="stone\nb\nCHP\na\n"
    )
    assert "'stone' is not a unit" in done.output
    load(db, path, profile="p.toml")
    assert fetch(db, "SELECT category, sum(tonnes) FROM obs.annual_catch GROUP BY 1") == [
        ("directed", pytest.approx(0.036))
    ]


STAGES = {f"maturity_stage.{n}": "mature" if n > 1 else "immature" for n in range(1, 7)}
ANCHOVY = {"species": "ANE"}
REAL = {
    "YERockfish.csv": ({"species": "Sebastes ruberrimus", "length_cm.unit": "cm"}, "length_cm", "fish"),
    "ipma_pelago17_anchovy.xlsx": (STAGES | {"gonad_g.unit": "g"}, "length_cm", "fish"),
    "ecocadiz_anchovy_long.csv": (
        ANCHOVY | {"kind": "survey-lengths", "number.unit": "individuals"},
        "number",
        "survey_lengths",
    ),
    "cadiz_anchovy_acoustic_1999_2016.xlsx": (ANCHOVY | {"zeros": "no data"}, "number", "survey_lengths"),
    "cadiz_anchovy_ss3_inputs.xlsx": (
        ANCHOVY | {"tonnes.unit": "t", "category": "directed", "quarter": "(the quarter of seas)"},
        "tonnes",
        "annual_catch",
    ),
    "megs_2022_adults.csv": (
        STAGES | {"species": "MAC", "age.missing": "yes", "sex.1": "M", "sex.2": "F", "sex.3": "U"},
        "length_cm",
        "fish",
    ),
    "megs_2019_tows.csv": (
        {
            "species": "MAC",
            "across": "Mac1 to Mac5",
            "across.meaning": "stage",
            "time_zone": "UTC",
            "depth_m.unit": "m",
        }
        | {"volume_m3.unit": "m3", "raising_factor": "MacFactor", "temperature_c": "Temp20m"},
        "count",
        "eggs",
    ),
}


def own_total(path, lines):
    """The sum that the file's own cells give, read without Pilchard."""
    if path.name.startswith("cadiz_anchovy_acoustic"):
        sheet = pd.read_excel(path, header=None, engine="calamine")
        return (
            1000
            * pd.to_numeric(sheet[sheet[1].astype(str).str.lower() == "total"].iloc[0], errors="coerce").sum()
        )
    if path.name.startswith("ecocadiz"):
        return pd.read_csv(path, sep="\t", skiprows=2)["number"].sum()
    read = (
        pd.read_excel(path, engine="calamine")
        if path.suffix == ".xlsx"
        else pd.read_csv(path, encoding="latin-1", skip_blank_lines=False)
    )
    read = read.rename(columns=lambda name: str(name).strip())
    wanted = [
        name
        for name in ("length", "comprimento", "Length", "catch", *(f"Mac{n}" for n in range(1, 6)))
        if name in read
    ]
    return read.loc[[line - 2 for line in lines], wanted].apply(pd.to_numeric, errors="coerce").sum().sum()


@pytest.mark.parametrize("name", REAL)
def test_each_real_file_loads_from_its_draft_and_the_answers(db, shared, name):
    answers, column, table = REAL[name]
    path, given = shared / "raw" / name, {}
    while asked := [q.id for q in draft_profile(path, given).open_questions if q.id not in given]:
        given |= {question: (KNOWN | answers)[question] for question in asked}
    draft = draft_profile(path, given)
    dirty = {"rejects": "bad.csv"} if name.startswith("megs") else {}
    (file,) = load(db, path, profile=write("p.toml", draft.toml.encode()), **dirty).files
    assert file.receipt.rows_stored > 0.8 * draft.row_count
    assert len({warning.line for warning in file.warnings}) < 0.02 * draft.row_count + 3
    lines = [
        line for (line,) in fetch(db, f"SELECT DISTINCT line FROM obs.{table} WHERE {column} IS NOT NULL")
    ]
    assert fetch(db, f"SELECT sum({column}) FROM obs.{table}") == [(pytest.approx(own_total(path, lines)),)]


def test_a_stray_value_never_takes_a_column_out_of_a_draft():
    draft = draft_profile(
        write("a.csv", 'Talla (cm),2019,2020,2021\n10,1,x,4\n10.5,2,"1,200",5\n11,3,95.5,6\n')
    )
    assert [column.header for column in draft.columns if "number" in column.read_as] == [
        "2019",
        "2020",
        "2021",
    ]
    draft = draft_profile(
        write("b.csv", "Haul,Lat,Lon,Length,Sex\n1,(34.5),17,12 cm,F\n2,(35),18,about 13,M\n")
    )
    assert {"latitude", "length_cm"} <= {question.id for question in draft.open_questions}
