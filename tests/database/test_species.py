"""Species by any name, and the upgrade that brings the built-in names."""

import pytest

from pilchard.database.admin.migrate import upgrade
from pilchard.database.connection import open_url
from pilchard.database.errors import PilchardError
from pilchard.database.species import SpeciesNames
from pilchard.loaders import Refused, load


def test_a_species_is_found_by_its_names_and_codes(db):
    names = SpeciesNames(db)
    spellings = {
        "Sardinops sagax": ["Pacific Sardine", "sardinops_ocellatus", "PIA", "S. sagax", "217452"],
        "Sardina pilchardus": ["Sardina pilchardus (Walbaum, 1792)", "SARDINE COMMUNE"],
        "Engraulis encrasicolus": ["boqueron", "Engraulis capensis Gilchrist 1913"],
        "Scomber colias": ["VMA"],
        "Engraulis ringens": ["272287", "Peruvian anchovy"],
    }
    for species, each in spellings.items():
        assert {names.resolve(name) for name in each} == {species}
    for doubtful in ("Sardina pilchardus?", "Clupea harengus membras", "sardine"):
        assert names.matches(doubtful) == []
    with pytest.raises(PilchardError, match=r"did you mean .*Sardinops sagax.*species-names.*Only if"):
        names.resolve("pilchard")
    shared = "SELECT aphia_id FROM ref.species WHERE aphia_id > 0 GROUP BY 1 HAVING count(*) > 1"
    assert db.execute(shared).fetchall() == []


def test_a_loaded_name_applies_at_once_and_cannot_hide_a_species(db, tmp_path):
    (tmp_path / "species-names.csv").write_text("name,species\nSardina,CHP\n")
    (tmp_path / "annual-catch.csv").write_text("year,species,category,tonnes\n1990,sardina,directed,10\n")
    load(db, tmp_path)
    assert db.execute("SELECT species FROM obs.annual_catch").fetchall() == [("Sardinops sagax",)]
    (tmp_path / "species-names.csv").write_text("name,species\nScomber colias,MAS\n")
    with pytest.raises(Refused, match="is the scientific name of a stored species"):
        load(db, tmp_path / "species-names.csv")


def test_the_upgrade_respects_species_that_were_stored_or_edited(new_database):
    url = new_database()
    upgrade(url, "0007")
    with open_url(url) as db:
        db.execute(
            """INSERT INTO ref.species (species, common_name, aphia_id)
               VALUES ('Aphia 126422', NULL, 126422), ('Sardinops ocellatus', 'Pacific sardine', NULL)"""
        )
        db.execute("UPDATE ref.species SET max_length_cm = 25 WHERE species = 'Engraulis mordax'")
        db.execute("DELETE FROM ref.species WHERE species = 'Sprattus sprattus'")
    upgrade(url, "0008")
    with open_url(url) as db:
        names = SpeciesNames(db)
    assert names.matches("126422") == ["Aphia 126422"]
    assert names.matches("Pacific sardine") == names.matches("sardinops ocellatus") == ["Sardinops ocellatus"]
    assert names.matches("PIA") == names.matches("272286") == names.matches("Espadín") == []
    assert names.matches("126423") == ["Sardinella maderensis"]


def test_an_epithet_is_found_under_another_latin_ending(db):
    names = SpeciesNames(db)
    assert [names.resolve(name) for name in ("Sardinops caerulea", "Clupea pallasi")] == [
        "Sardinops sagax",
        "Clupea pallasii",
    ]
    assert names.matches("Sardinella aurit") == []
