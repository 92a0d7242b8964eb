"""The manual's way from an ICES Biotic file to an L50."""

import re
import shlex
import zipfile
from pathlib import Path

import pytest

from tests.loaders.standards.made_up import ices_xml
from tests.support import fetch

PAGE = (Path(__file__).parents[3] / "docs" / "how-to" / "trawl-surveys.md").read_text(encoding="utf-8")


def test_the_commands_give_the_l50_at_the_midpoints(pilchard, db):
    # Maturity is symmetric about the class from 20.0 to 20.5 cm.
    fish = [
        {
            "LengthClass": mm,
            "IndividualMaturity": 62 if n < mature else 61,
            "MaturityScale": "M6",
            "IndividualSex": "F",
        }
        for mm, mature in {180: 1, 190: 5, 200: 10, 210: 15, 220: 19}.items()
        for n in range(20)
    ]
    with zipfile.ZipFile("Biotic.zip", "w") as archive:
        archive.writestr(
            "Biotic.xml", ices_xml({"catches": [{"SpeciesCategoryNumber": 600, "fish": fish}]}, {})
        )
    for command in re.findall(r"^ +pilchard (.*)", PAGE, re.MULTILINE):
        pilchard(*shlex.split(command))
    assert fetch(db, "SELECT n, l50_cm FROM analysis.l50") == [(100, pytest.approx(20.25))]
    assert fetch(db, re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)[0]) == [(2020, 2, 2, 600)]
