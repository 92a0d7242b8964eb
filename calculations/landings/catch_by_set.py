"""Share each weighed landing among its sets, and find its target.

Each species is shared by the skipper's estimates of it or, where there are none, of the total. A landing with
no sets keeps its tonnes, with no position.
"""

import pandas as pd

from ...models.results.catches import CatchByMonth, CatchBySet, LandingCoverage
from ..engine.method import Frames, Group, Method, Results
from .fleet import BY_YEAR, Targeting, by_year, read_fleet, targeted_catch, warn_of_months
from .places import cell_centre
from .sharing import sets_in_two_places


def _coverage(catch: pd.DataFrame) -> pd.DataFrame:
    untargeted = catch.loc[catch["target_species"].isna(), ["landing", "tonnes"]]
    row = {
        "landings": catch["landing"].nunique(),
        "landed_t": catch["tonnes"].sum(),
        "landings_without_sets": catch.loc[catch["set"].isna(), "landing"].nunique(),
        "landings_without_target": untargeted["landing"].nunique(),
        "unplaced_t": catch["unplaced_t"].sum(),
        "untargeted_t": untargeted["tonnes"].sum(),
    }
    return pd.DataFrame([row])


def compute(frames: Frames, p: Targeting, group: Group) -> Results:
    warn_of_months(frames, group)
    if conflicting := sets_in_two_places(frames["sets"]):
        group.warn(f"{conflicting} set(s) have rows with different places; the first species' place was used")
    catch = targeted_catch(frames, p)
    catch = catch.assign(
        month=catch["date"].dt.month,
        vessel=catch["vessel"].where(catch["tonnes"] > 0),
        unplaced_t=catch["tonnes"] * catch["latitude"].isna(),
        cell_latitude=cell_centre(catch["cell_row"]),
        cell_longitude=cell_centre(catch["cell_column"]),
    )
    months = catch.groupby([*CatchByMonth.key_columns(), "stock"], dropna=False, as_index=False)
    return {
        LandingCoverage: _coverage(catch),
        CatchByMonth: months.agg(
            tonnes=("tonnes", "sum"), unplaced_t=("unplaced_t", "sum"), vessels=("vessel", "nunique")
        ),
        CatchBySet: catch[[column.name for column in CatchBySet.data_columns()]],
    }


METHOD = Method(
    parameters=Targeting,
    read=lambda source, p: read_fleet(source),
    split=by_year,
    by_group=BY_YEAR,
    compute=compute,
    writes=[LandingCoverage, CatchByMonth, CatchBySet],
    show=["year", "landings", "landed_t", "landings_without_sets", "landings_without_target", "unplaced_t"],
)
