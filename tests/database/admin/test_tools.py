"""The recipes of docs/how-to/tools.md, run as an analyst. The one survey has a mean length and an L50 of 17 cm."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from psycopg.conninfo import conninfo_to_dict
from shapely.geometry import shape

from tests.database.admin.records import run
from tests.support import insert

PAGE = (Path(__file__).parents[3] / "docs/how-to/tools.md").read_text(encoding="utf-8")
RECIPES = re.findall(r"```(sh|r|python)\n(.*?)```", PAGE, re.DOTALL)
PROGRAMS = {"sh": ["sh"], "r": ["Rscript"], "python": [sys.executable, "-P"]}
VARIABLES = {
    "host": "PGHOST",
    "port": "PGPORT",
    "dbname": "PGDATABASE",
    "user": "PGUSER",
    "password": "PGPASSWORD",
}


def is_installed(language):
    if language == "r":
        check = ["Rscript", "-e", 'for (name in c("RPostgreSQL", "dbplyr")) find.package(name)']
        return shutil.which("Rscript") and subprocess.run(check, capture_output=True).returncode == 0
    return language == "python" or shutil.which("psql")


@pytest.mark.parametrize(("language", "recipe"), RECIPES, ids=[language for language, _ in RECIPES])
def test_each_recipe_gives_the_surveys_figures(grant, tmp_path, language, recipe):
    if not is_installed(language):
        pytest.skip("it needs psql, or R with RPostgreSQL and dbplyr")
    login = {"port": "5432"} | conninfo_to_dict(grant("analyst"))
    (tmp_path / "recipe").write_text(recipe)
    done = subprocess.run(
        [*PROGRAMS[language], tmp_path / "recipe"],
        env=os.environ | {variable: login[name] for name, variable in VARIABLES.items()},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    values = [float(value) for value in re.findall(r"^2020,(.*)$", done.stdout, re.MULTILINE)]
    assert values == pytest.approx([17] * (2 if language == "r" else 1))


def test_geojson_has_points_with_longitude_first_and_stored_shapes(db, url, tmp_path):
    def features(view):
        said = run(url, "export", view, "--out", tmp_path / "map.geojson", "--force").stderr
        return json.loads((tmp_path / "map.geojson").read_text(encoding="utf-8"))["features"], said

    insert(
        db, "obs.samples", survey="S2020", sample="Sète", date="2020-11-03", latitude=-34.5, longitude=18.25
    )
    (unplaced, placed), said = features("analysis.samples")
    assert unplaced["geometry"] is None and "1 of them have no position" in said
    assert (shape(placed["geometry"]).x, shape(placed["geometry"]).y) == (18.25, -34.5)
    assert placed["properties"].items() >= {"sample": "Sète", "date": "2020-11-03", "year": 2020}.items()
    square = {"type": "Polygon", "coordinates": [[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]]}
    insert(db, "ref.areas", area="A", geometry=json.dumps(square))
    assert shape(features("ref.areas")[0][0]["geometry"]).area == 4
    refused = run(url, "export", "analysis.l50", "--out", tmp_path / "l50.geojson", exit_code=1).stderr
    assert "neither latitude" in refused and not list(tmp_path.glob("l50*"))
