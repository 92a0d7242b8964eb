"""Reading the fleet's landings and logs, a year at a time, for every method that starts from the catch by set."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models import FishingSet, GridBlock, Landing
from ...models.inputs.management import Area
from ..catch_gaps import as_frame, missing_months
from ..engine.method import ByGroup, Frames, Group, Groups, Key, split_by
from ..engine.parameters import Parameters
from ..engine.source import Source
from .sharing import TargetBy, share_among_sets, with_targets
from .text_keys import first_positions

TARGET_SHARE = 0.5
IN_DAYS = "date BETWEEN %(first)s AND %(last)s"


class Targeting(Parameters):
    """How a target is found."""

    target_share: float = Field(
        TARGET_SHARE,
        ge=0,
        lt=1,
        description="The target is the species with more than this proportion of the mass.",
    )
    target_by: TargetBy = Field("landing", description="Find a target for each landing, or for each set.")


def read_fleet(
    source: Source, species: str | None = None, *, required: bool = True, with_sets: bool = True
) -> Frames:
    """Declare the fleet's tables, and return the small frames. `read_year` adds the landings and the sets.

    `landed` has each `year` and `species`. `gaps` names the months that a year's landings of the `species`, or
    of the whole fleet, lack. The landings of every species are read, since each bears on the others' targets.
    """
    source.use(Landing)
    query = "SELECT count(*) FROM (SELECT FROM landings GROUP BY landing HAVING min(date) < max(date)) l"
    if redated := source.frame(query).iat[0, 0]:
        source.warn(f"{redated} landing(s) have rows with different dates, and were given the earliest")
    day = "min(date) OVER (PARTITION BY landing)" if redated else "date"
    months = source.frame(
        f"""SELECT extract(year FROM day)::int AS year, extract(month FROM day)::int AS month, species,
                   sum(tonnes) AS tonnes
            FROM (SELECT day, species, sum(tonnes) AS tonnes
                  FROM (SELECT {day} AS day, species, tonnes FROM landings) l GROUP BY 1, 2) d
            GROUP BY 1, 2, 3"""
    )
    if required and months.empty:
        raise PilchardError("No landings are stored. Load them with `pilchard load landings FILE`.")
    if species is not None:
        months = months[months["species"] == species]
    frames = {
        "landed": months[["year", "species"]].drop_duplicates(),
        "gaps": as_frame(missing_months(months)),
        "dating": pd.DataFrame({"is_redated": [bool(redated)]}),
    }
    if with_sets:
        for model in (FishingSet, GridBlock, Area):
            source.use(model)
        frames["blocks"] = source.frame("SELECT grid_block, latitude, longitude, area FROM grid_blocks")
        frames["areas"] = source.frame("SELECT area, stock, geometry FROM areas")
    return frames


def days_of(year: int, margin: int = 0) -> dict[str, datetime.date]:
    """Return the values for `IN_DAYS`: a year, and `margin` days to either side of it."""
    more = datetime.timedelta(margin)
    return {"first": datetime.date(year, 1, 1) - more, "last": datetime.date(year, 12, 31) + more}


def month_of(dates: pd.Series) -> np.ndarray:
    days = dates.to_numpy("datetime64[D]")
    first = days.min(initial=np.datetime64("9999-01-01"))
    since = (days - first).astype(int)
    # There are far fewer days than rows.
    return ((first + np.arange(since.max(initial=0) + 1)).astype("datetime64[M]").astype(int) % 12 + 1)[since]


def read_landings(source: Source, frames: Frames, condition: str, **values: Any) -> Frames:
    """Return the whole `landings` that have a row that meets a condition, and their `sets` if those are declared."""
    chosen = source.among("landing", f"SELECT landing FROM landings WHERE {condition}")
    is_redated = frames["dating"].iat[0, 0]
    landings = source.group_frame(
        f"""SELECT landing, species, category AS declared_category, date, tonnes, vessel
            FROM landings WHERE {chosen if is_redated else condition}""",
        **values,
    )
    if is_redated:
        landings["date"] = landings.groupby("landing")["date"].transform("min")
    found = {"landings": landings.assign(year=landings["date"].dt.year)}
    if "blocks" in frames:
        columns = 'landing, "set", species, estimated_t, grid_block, latitude, longitude'
        found["sets"] = source.group_frame(f"SELECT {columns} FROM sets WHERE {chosen}", **values)
    return found


def rows_of_landings(rows: pd.DataFrame, landings: pd.Series) -> pd.DataFrame:
    return rows[first_positions(rows["landing"], landings) >= 0]


def only_landings(fleet: Frames, is_kept: pd.Series) -> Frames:
    """Return the fleet's frames, cut down to some rows of `landings` and to their sets."""
    if is_kept.all():
        return fleet
    kept = {"landings": fleet["landings"][is_kept].reset_index(drop=True)}
    if "sets" in fleet:
        kept["sets"] = rows_of_landings(fleet["sets"], kept["landings"]["landing"]).reset_index(drop=True)
    return fleet | kept


def read_year(source: Source, frames: Frames, parameters: object, key: Key) -> Frames:
    """Return the `landings` and `sets` of the group's year, if it has one. A landing's earliest row dates it."""
    if "year" not in key:
        return {}
    fleet = read_landings(source, frames, IN_DAYS, **days_of(key["year"]))
    return only_landings(fleet, fleet["landings"]["year"] == key["year"])


def changed_years(
    source: Source, frames: Frames, also: Sequence[str] = (), margin: int = 0
) -> Callable[[Key], bool]:
    """Return a test of whether a landing in a group's year, or within `margin` days, has changed since the last run.

    `also` are queries for more landings that count as changed, such as those whose samples have.
    """
    changes = source.changes(Landing, "landing", "date")
    queries = [f"SELECT landing FROM {changes}", *also]
    if "blocks" in frames:
        queries.append(f"SELECT landing FROM {source.changes(FishingSet, 'landing')}")
    # A changed row may have been the one that dated the others of its landing.
    dates = f"SELECT DISTINCT date FROM {source.all_rows(Landing)} WHERE "
    found = [source.frame(f"SELECT DISTINCT date FROM {changes}")]
    found += [source.frame(dates + source.among("landing", query)) for query in queries]
    days = pd.concat(found)["date"].dt.date

    def is_changed(key: Key) -> bool:
        return "year" in key and bool(days.between(*days_of(key["year"], margin).values()).any())

    return is_changed


BY_YEAR: ByGroup[Any] = ByGroup(
    read=read_year, changed=lambda source, frames, p: changed_years(source, frames)
)


def require_landed(landed: pd.DataFrame, species: str) -> None:
    if not landed["species"].eq(species).any():
        raise PilchardError(
            f"No landings of {species} are stored. Load them with `pilchard load landings FILE`."
        )


def by_year(frames: Frames, parameters: object) -> Groups:
    """Return a group for each year that has landings."""
    return split_by(frames, ["year"], lead=["landed"])


def warn_of_months(frames: Frames, group: Group) -> None:
    """Warn of the months that the year lacks, for a result that has no status to say it in."""
    for problem in frames["gaps"]["problem"]:
        group.warn(f"there are {problem}, although every other year has some")


def _of_species(catch: pd.DataFrame, species: Sequence[str] | None) -> pd.DataFrame:
    return catch[catch["species"].isin(species)] if species else catch


def shared_catch(frames: Frames, species: Sequence[str] | None = None) -> pd.DataFrame:
    """Return the catch by set, with its place: of some species, or of all."""
    landings = _of_species(frames["landings"], species)
    return share_among_sets(landings, frames["sets"], frames["blocks"], frames["areas"])


def targeted_catch(frames: Frames, p: Targeting, species: Sequence[str] | None = None) -> pd.DataFrame:
    """Return the catch by set with its place, target and category."""
    if p.target_by == "set":
        return _of_species(with_targets(shared_catch(frames), p.target_share, "set"), species)
    return shared_catch(frames | {"landings": with_targets(frames["landings"], p.target_share)}, species)
