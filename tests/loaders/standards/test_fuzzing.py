"""Seeded mutations of each format end in a load or a clear refusal. PILCHARD_MUTATIONS sets how many are tried."""

import os
import random
import re

import pytest

from pilchard.loaders import Refused, load
from tests.loaders.standards.datras.exchange import exchange
from tests.loaders.standards.made_up import ices_csv, ices_xml, nmd, sd, si
from tests.support import fetch

_FISH = {
    "IndividualWeight": 60,
    "IndividualSex": "F",
    "IndividualMaturity": 62,
    "MaturityScale": "M6",
    "IndividualAge": 2,
}
_CATCH = {"SpeciesCategoryNumber": 40, "SpeciesCategoryWeight": 3, "SubsampleWeight": 0.1, "fish": [_FISH]}
_HAULS = [{"catches": [_CATCH | {"LengthClass": 200, "NumberAtLength": 2}]}, {"catches": [_CATCH]}]
_INDIVIDUAL = {"individualweight": 0.06, "gonadweight": 0.01, "maturationstage": 2, "within": [{"age": 3}]}
_STATION = {"within": [{"catchweight": 3, "lengthsampleweight": 0.1, "within": [_INDIVIDUAL, {}]}]}
FILES = {
    "ices-biotic xml": ices_xml(*_HAULS),
    "ices-biotic csv": ices_csv(*_HAULS),
    "nmd-biotic 3": nmd(_STATION, _STATION),
    "nmd-biotic 1": nmd(_STATION, _STATION, version="1.1"),
    "intercatch": "\n".join(
        [si(1), si(2, season="Month,5", country="PT"), sd(12, 9), sd(13, 9), sd(2, 5, by="Age")]
    ),
    "datras": exchange(
        hh=[{}, {"HaulNo": 2}], hl=[{"CatCatchWgt": 70}, {"HaulNo": 2}], ca=[{"Maturity": 62}]
    ),
    "surveys html": "<html><table><tr><th>survey<th>series<th>year"
    "<tr><td>A<td rowspan=2>S<td>2020<tr><td>B<td>2021</table>",
}
_ODD = [
    "",
    "0",
    "-1",
    "-9",
    "1e11",
    "1e-300",
    "1e999",
    "nan",
    "x",
    "é",
    "9" * 30,
    "0.5",
    "NA",
    '"',
    "<",
    "&#0;",
    ",",
    "\0",
]


def mutated(text, rng):
    for _ in range(rng.randint(1, 3)):
        lines, place, how = text.split("\n"), rng.randrange(len(text) + 1), rng.random()
        line = rng.randrange(len(lines))
        values = list(re.finditer(r'(?<=[,>"])[^,<>"=\n]+(?=[,<"\n])', text))
        if how < 0.7 and values:
            value = rng.choice(values)
            text = text[: value.start()] + rng.choice([*_ODD, rng.choice(values)[0]]) + text[value.end() :]
        elif how < 0.9:
            text = "\n".join(
                [*lines[:line], *lines[line : line + 1] * rng.choice((0, 2)), *lines[line + 1 :]]
            )
        else:
            text = text[:place] + rng.choice(["", rng.choice(_ODD) + text[place + 1 :]])
    return text


@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_loads_or_is_refused(name, db, tmp_path):
    path, kind = tmp_path / "mutated", name.split()[0]
    for seed in range(-1, int(os.environ.get("PILCHARD_MUTATIONS", "8"))):
        path.write_bytes((FILES[name] if seed < 0 else mutated(FILES[name], random.Random(seed))).encode())
        with db.transaction(force_rollback=True):
            try:
                report = load(db, path, kind, rejects=tmp_path / "bad.csv" if seed % 2 == 0 else None)
            except Refused as refusal:
                assert seed >= 0, refusal
                assert fetch(db, "SELECT count(*) FROM audit.loads") == [(0,)], seed
            except Exception as error:
                raise AssertionError(f"Seed {seed} gave:\n{path.read_text()}") from error
            else:
                receipt = report.files[0].receipt
                assert receipt.rows_read == receipt.rows_stored + sum(
                    each.rows for each in receipt.rows_not_stored
                ), seed
