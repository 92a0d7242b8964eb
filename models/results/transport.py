"""Results on the transport of eggs to a nursery."""

from sqlalchemy.orm import Mapped

from ..base import Result
from ..columns import column, key


class Transport(Result):
    """A result for one particle model, with or without the eggs that reach no nursery."""

    __abstract__ = True

    species: Mapped[str] = key("Scientific name of the species.", sort_order=-1)
    nursery: Mapped[str] = key("The nursery that the eggs reach.", sort_order=-1)
    model: Mapped[str] = key("The particle model.", sort_order=-1)
    renormalised: Mapped[bool] = key(
        "Whether proportions are of the eggs that reach any nursery, and not of all released.", sort_order=-1
    )


class EggTransport(Transport):
    """The biomass-weighted proportion of a stock's eggs that reach a nursery, by year."""

    __tablename__ = "egg_transport"

    stock: Mapped[str] = key("The stock that spawns the eggs.")
    series: Mapped[str] = key("The survey series that gives the biomass.")
    year: Mapped[int] = key("The survey's year.")
    proportion: Mapped[float | None] = column("Proportion of the stock's eggs that reach the nursery.")
    biomass_t: Mapped[float | None] = column("The stock's surveyed biomass, in tonnes.")
    missing_strata: Mapped[int] = column("The stock's modelled strata that have no survey row that year.")
    status: Mapped[str] = column("'ok'; or why there is no estimate; or the strata that the estimate lacks.")


class EggTransportStratum(Transport):
    """The proportion q of each stratum's eggs that reach a nursery."""

    __tablename__ = "egg_transport_strata"

    stock: Mapped[str] = column("The stratum's stock.")
    stratum: Mapped[str] = key("The stratum.")
    released: Mapped[float] = column("Eggs released in the stratum's spawning areas.")
    arrived: Mapped[float] = column("Eggs that reached the nursery.")
    arrived_anywhere: Mapped[float] = column("Eggs that reached any nursery.")
    proportion: Mapped[float | None] = column("q; NULL if it is renormalised and no egg reached a nursery.")


class EggTransportSummary(Transport):
    """The mean and spread of the yearly proportions of a stock's eggs that reach a nursery."""

    __tablename__ = "egg_transport_summary"

    stock: Mapped[str] = key("The stock that spawns the eggs.")
    series: Mapped[str] = key("The survey series that gives the biomass.")
    n: Mapped[int] = column("Years that have a proportion.")
    left_out: Mapped[int] = column("Surveyed years that have none.")
    first_year: Mapped[int | None] = column("The first year that has one.")
    last_year: Mapped[int | None] = column("The last year that has one.")
    mean: Mapped[float | None] = column("Mean of the yearly proportions.")
    sd: Mapped[float | None] = column("Their sample standard deviation.")
    cv: Mapped[float | None] = column("Their coefficient of variation.")
    warnings: Mapped[str | None] = column("Reasons for caution, with semicolons between.")
