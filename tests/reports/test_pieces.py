"""The pieces of the report that the workbench shows."""

import pytest

from pilchard.database.errors import PilchardError
from pilchard.reports import pieces


def test_a_stock_and_a_calculation_can_be_had_alone(db, two_years):
    [page] = pieces.stocks(db)
    assert (page.species, page.leading.year, page.leading.run.calculation) == (
        "Sardinops sagax",
        "2020",
        "l50",
    )
    assert pieces.calculation(db, "l50").pictures
    assert not pieces.calculation(db, "l50", with_figures=False).pictures
    with pytest.raises(PilchardError, match="No calculation named"):
        pieces.calculation(db, "none")
