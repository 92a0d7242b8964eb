"""The catch-weighted mean position of each species' catch, by category and year.

With a stored coastline it is also found along the straightened coast, and mapped back.
"""

import json
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models.inputs.management import Coastline
from ...models.results.indicators import CentreOfGravity, CoastCorner
from ..catch_gaps import status_of
from ..engine.method import Frames, Group, Groups, Method, Results
from ..engine.parameters import Many, Species
from ..engine.source import Source
from .coast import Coast
from .fleet import BY_YEAR, Targeting, by_year, read_fleet, require_landed, targeted_catch
from .gravity import Spread, centre_of_gravity
from .text_keys import Grouped


class Params(Targeting):
    species: Many[Species] | None = Field(None, description="Only these species. By default, all.")
    spread: Spread = Field("weighted", description="Weight the variance by catch, or not, as published.")
    coastline: str | None = Field(
        None, description="The coastline to straighten. Needed if several are stored."
    )
    reach_km: float = Field(
        370.4,
        gt=0,
        le=5000,
        description="How far from the coastline the straightened map goes: 200 nautical miles.",
    )


def read(source: Source, p: Params) -> Frames:
    source.use(Coastline)
    stored = source.frame("SELECT coastline, sea_side, geometry FROM coastlines")
    chosen = stored if p.coastline is None else stored[stored["coastline"] == p.coastline]
    if p.coastline is not None and stored.empty:
        raise PilchardError("No coastline is stored. Load one with `pilchard load coastlines FILE`.")
    if len(stored) and len(chosen) != 1:
        raise PilchardError(
            f"Choose a coastline with -p coastline=NAME from: {', '.join(stored['coastline'])}."
        )
    fleet = read_fleet(source)
    for species in p.species or []:
        require_landed(fleet["landed"], species)
    return fleet | {"coastline": chosen}


def split(frames: Frames, p: Params) -> Groups:
    """Yield a group for the coastline's corners, and then one for each year."""
    if len(frames["coastline"]):
        yield {}, {"coastline": frames["coastline"]}
    yield from by_year(frames, p)


def _coast(coastlines: pd.DataFrame, p: Params) -> tuple[str | None, Coast | None]:
    for line in coastlines.to_dict("records"):
        corners = np.array([point[:2] for point in json.loads(line["geometry"])["coordinates"]], float)
        return line["coastline"], Coast(corners.reshape(-1, 2), line["sea_side"], p.reach_km)
    return None, None


def _corners(name: str | None, coast: Coast) -> pd.DataFrame:
    corners = pd.DataFrame(coast.corners, columns=["longitude", "latitude"])
    return corners.assign(coastline=name, corner=corners.index + 1, alongshore_km=coast.corner_km)


def compute(frames: Frames, p: Params, group: Group) -> Results:
    name, coast = _coast(frames["coastline"], p)
    if coast and "year" not in group.key:
        return {CoastCorner: _corners(name, coast)}
    catch = targeted_catch(frames, p, p.species)
    kinds = Grouped.by(catch, ["species", "category"])
    # Only the vessels with a position hide one another in the mean.
    vessels = kinds.distinct(catch["vessel"], catch["latitude"].notna() & (catch["tonnes"] > 0))
    points = catch[["longitude", "latitude", "tonnes"]]
    rows: list[dict[Any, Any]] = [
        row | {"coastline": name} | centre_of_gravity(points[kinds.of_row == number], p.spread, coast)
        for number, row in enumerate(
            kinds.table(catch, ["species", "category"], vessels=vessels).to_dict("records")
        )
    ]
    for row in rows:
        total_t = row["placed_t"] + row["unplaced_t"]
        problems = [row["status"] if row["status"] != "ok" else None, *frames["gaps"]["problem"]]
        if 0 < row["placed_t"] < row["unplaced_t"]:
            problems.append(f"{row['unplaced_t']:,.6g} t of the {total_t:,.6g} t caught have no position")
        row["status"] = status_of(problems)
    return {CentreOfGravity: pd.DataFrame(rows)}


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    by_group=BY_YEAR,
    compute=compute,
    writes=[CentreOfGravity, CoastCorner],
    show=["species", "category", "year", "latitude", "longitude", "alongshore_km", "offshore_km", "status"],
)
