"""Share each weighed landing among its sets, and find its target.

Each species is shared by the skipper's estimates of it or, where there are none, of the total. A landing with
no sets keeps its tonnes, with no position.
"""

import numpy as np
import pandas as pd

from ...models.results.catches import CatchByMonth, CatchBySet, LandingCoverage
from ..engine.method import Frames, Group, Method, Results
from .fleet import BY_YEAR, Targeting, by_year, month_of, read_fleet, targeted_catch, warn_of_months
from .places import cell_centre
from .sharing import sets_in_two_places
from .text_keys import Grouped, count_distinct


def _coverage(catch: pd.DataFrame, unplaced_t: np.ndarray) -> pd.DataFrame:
    tonnes, is_untargeted = catch["tonnes"].to_numpy(), catch["target_species"].isna().to_numpy()
    row = {
        "landings": count_distinct(catch["landing"]),
        "landed_t": tonnes.sum(),
        "landings_without_sets": count_distinct(catch["landing"], catch["set"].isna()),
        "landings_without_target": count_distinct(catch["landing"], is_untargeted),
        "unplaced_t": unplaced_t.sum(),
        "untargeted_t": tonnes[is_untargeted].sum(),
    }
    return pd.DataFrame([row])


def compute(frames: Frames, p: Targeting, group: Group) -> Results:
    warn_of_months(frames, group)
    if conflicting := sets_in_two_places(frames["sets"]):
        group.warn(f"{conflicting} set(s) have rows with different places; the first species' place was used")
    catch = targeted_catch(frames, p)
    catch = catch.assign(
        month=month_of(catch["date"]),
        cell_latitude=cell_centre(catch["cell_row"]),
        cell_longitude=cell_centre(catch["cell_column"]),
    )
    tonnes = catch["tonnes"].to_numpy()
    unplaced_t = tonnes * catch["latitude"].isna().to_numpy()
    months = Grouped.by(catch, CatchByMonth.key_columns())
    return {
        LandingCoverage: _coverage(catch, unplaced_t),
        CatchByMonth: months.table(
            catch,
            [*CatchByMonth.key_columns(), "stock"],
            tonnes=months.sum(tonnes),
            unplaced_t=months.sum(unplaced_t),
            vessels=months.distinct(catch["vessel"], tonnes > 0),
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
