"""Reading the fleet's landings and logs, for every method that starts from the catch by set."""

from collections.abc import Sequence

import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models import FishingSet, GridBlock, Landing
from ...models.inputs.management import Area
from ..engine.method import Frames, Groups, split_by
from ..engine.parameters import Parameters
from ..engine.source import Source
from .sharing import TargetBy, share_among_sets, with_targets
from .text_keys import first_positions, group_numbers


class Targeting(Parameters):
    """How a target is found."""

    target_share: float = Field(
        0.5, ge=0, lt=1, description="The target is the species with more than this proportion of the mass."
    )
    target_by: TargetBy = Field("landing", description="Find a target for each landing, or for each set.")


def read_landings(source: Source) -> pd.DataFrame:
    """Return the landings of every species, since each one bears on the others' targets."""
    source.use(Landing)
    landings = source.frame(
        "SELECT landing, species, category AS declared_category, date, tonnes, vessel FROM landings"
    )
    first_day = landings.groupby(group_numbers(landings["landing"]), sort=False)["date"].transform("min")
    if several := landings.loc[landings["date"] != first_day, "landing"].nunique():
        source.warn(f"{several} landing(s) have rows with different dates, and were given the earliest")
    return landings.assign(date=first_day, year=first_day.dt.year)


def with_years(rows: pd.DataFrame, landings: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that belong to one of the landings, with its `year`."""
    at = first_positions(rows["landing"], landings["landing"])
    return rows[at >= 0].assign(year=landings["year"].to_numpy()[at[at >= 0]])


def read_fleet(source: Source, *, required: bool = True) -> Frames:
    """Return the frames `landings` and `sets`, each with its `year`, and `blocks` and `areas`."""
    landings = read_landings(source)
    if required and landings.empty:
        raise PilchardError("No landings are stored. Load them with `pilchard load landings FILE`.")
    for model in (FishingSet, GridBlock, Area):
        source.use(model)
    sets = source.frame(
        'SELECT landing, "set", species, estimated_t, grid_block, latitude, longitude FROM sets'
    )
    return {
        "landings": landings,
        "sets": with_years(sets, landings),
        "blocks": source.frame("SELECT grid_block, latitude, longitude, area FROM grid_blocks"),
        "areas": source.frame("SELECT area, stock, geometry FROM areas"),
    }


def require_landed(landings: pd.DataFrame, species: str) -> None:
    if not landings["species"].eq(species).any():
        raise PilchardError(
            f"No landings of {species} are stored. Load them with `pilchard load landings FILE`."
        )


def by_year(frames: Frames, parameters: object) -> Groups:
    """Return a group for each year of the first frame."""
    return split_by(frames, ["year"])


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
