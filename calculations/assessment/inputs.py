"""From the frames that the database gives to a problem that can be fitted. This module does not need JAX."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import expit

from ...database.errors import PilchardError
from . import catches, surveys, timeline
from .by_length.grid import Grid, length_grid
from .catches import Warn
from .data import Biology, CannotAssessError, Data, Problem
from .settings import Settings, Survey

Frames = Mapping[str, pd.DataFrame]

MIN_SURVEY_YEARS = 5
POOLED = "all"

# The frames that `prepare` takes, and their columns. Any may be empty or absent.
COLUMNS = {
    "estimates": ["series", "year", "stratum", "stock", "biomass_t", "number", "cv"],
    "survey_lengths": ["series", "year", "stock", "length_cm", "class_width_cm", "number"],
    "parasites": ["series", "year", "stock", "length_cm", "examined", "infected"],
    "catch": ["year", "quarter", "stock", "category", "tonnes"],
    "catch_lengths": ["year", "quarter", "month", "area", "stock", "category", "length_cm", "class_width_cm", "number"],
    "ogives": ["year", "stock", "l50_cm", "delta_cm"],
    "transport": ["year", "from_stock", "nursery", "proportion"],
}  # fmt: skip


def _named_stocks(estimates: pd.DataFrame, s: Settings) -> list[str]:
    surveyed = sorted(set(estimates["stock"]))
    if s.stocks:
        return s.stocks
    if s.single_stock or len(surveyed) <= 1:
        return surveyed
    if surveyed == ["south", "west"]:
        return ["west", "south"]
    raise PilchardError(
        f"The surveys cover the stocks {', '.join(surveyed)}. Name one or two with stocks (fish move from the "
        "first to the second), or pool them with single_stock."
    )


def _of_stocks(rows: pd.DataFrame, name: str, named: list[str], s: Settings, warn: Warn) -> pd.DataFrame:
    """Rows of the stocks assessed, and catches that name no stock."""
    everything = s.single_stock and not s.stocks
    keep = rows["stock"].isin(named) | everything | (rows["stock"].isna() & name.startswith("catch"))
    if not keep.all():
        warn(
            f"Left out {(~keep).sum()} rows of {name.replace('_', ' ')} that are not of {' or '.join(named)}."
        )
    return rows[keep]


def _select(
    frames: Frames, s: Settings, warn: Warn
) -> tuple[dict[str, pd.DataFrame], list[Survey], list[str]]:
    """The rows that these settings use, the series and the stocks."""
    f = {name: frames.get(name, pd.DataFrame()).reindex(columns=columns) for name, columns in COLUMNS.items()}
    f = {
        name: rows.astype({c: object for c in ("stock", "category") if c in rows}) for name, rows in f.items()
    }
    design = surveys.survey_design(f["estimates"], s)
    f["estimates"] = f["estimates"][f["estimates"]["series"].isin([survey.series for survey in design])]
    named, surveyed = _named_stocks(f["estimates"], s), f["estimates"]["stock"].nunique()
    stocks = [POOLED] if s.single_stock else named

    measured = [survey.series for survey in design if survey.measure == "biomass"]
    rows = f["survey_lengths"]
    f["survey_lengths"] = rows[
        rows["series"].isin(measured) & (rows["number"] > 0) & (s.survey_sample_size > 0)
    ]
    rows = f["catch_lengths"]
    rows = rows.assign(stock=rows["stock"].fillna(rows["area"].map(s.area_stocks)))
    f["catch_lengths"] = rows[
        (rows["category"] != "bycatch") & (rows["number"] > 0) & (s.catch_sample_size > 0)
    ]
    rows = (
        f["parasites"]
        if s.parasites and len(stocks) == 2 and design[0].series in measured
        else f["parasites"][:0]
    )
    f["parasites"] = rows[rows["series"].isin(s.parasite_series or [design[0].series])]
    if others := rows["examined"].sum() - f["parasites"]["examined"].sum():
        warn(f"Left out {others:g} fish examined for parasites in other series: see parasite_series.")

    for name in ("estimates", "survey_lengths", "parasites", "catch", "catch_lengths"):
        f[name] = _of_stocks(f[name], name, named, s, warn)
    if surveyed > len(named) and f["catch"]["stock"].isna().any():
        raise PilchardError(
            "Some catch names no stock, and the surveys cover stocks that are not being assessed. "
            "Load the catch by stock, or assess all the stocks."
        )
    f["catch"] = catches.dated_catch(f["catch"], s)
    if len(stocks) == 1:
        for name in ("estimates", "survey_lengths", "catch_lengths"):
            f[name] = f[name].assign(stock=stocks[0])
    return f, design, stocks


def _span(index: pd.DataFrame, catch: pd.DataFrame, s: Settings, warn: Warn) -> tuple[np.ndarray, int]:
    """The model years, and for how many months from their start the catch is known."""
    first, last = s.first_year or int(index["year"].min()), s.last_year or int(index["year"].max())
    known = catches.known_months(catch)
    if not known.size:
        warn("No catch is stored, so the stock is taken as unfished.")
        return np.arange(first, last + 1), 12 * (last + 1 - first)
    if s.first_year is None and timeline.year_start(first, s) < known[0]:
        first = -(-(int(known[0]) - s.year_start_month + 1) // 12)
        warn(f"The assessment starts in {first}: earlier surveys come before the stored catches.")
    if s.last_year is None:
        last = int(index["year"][index["month"] <= known[-1] + 1].to_numpy().max(initial=first))
    origin = timeline.year_start(first, s)
    months = int(np.isin(np.arange(origin, timeline.year_start(last + 1, s)), known).cumprod().sum())
    if months < max(12 * (last - first), 1):
        raise CannotAssessError(
            f"too few data: no catch is stored for {timeline.month_name(origin + months)}; "
            "load it, as 0 if there was none, or change first_year and last_year"
        )
    late = (index["month"] > origin + months) & (index["year"] <= (s.last_year or np.inf))
    if late.any():
        warn(
            f"Left out {late.sum()} survey estimates, because the catch from "
            f"{timeline.month_name(origin + months)} up to their date is not stored."
        )
    return np.arange(first, last + 1), months


def _yearly(rows: pd.DataFrame, column: str, years: np.ndarray, what: str, warn: Warn) -> np.ndarray:
    """A stored yearly value, with its mean standing in for years that have none."""
    if rows.empty:
        raise CannotAssessError(f"too few data: there is no {what}")
    if rows["year"].duplicated().any():
        raise PilchardError(
            f"There is more than one {what} for a year. Store a calculation with one for each year."
        )
    values = rows.dropna(subset="year").set_index("year")[column].reindex(years)
    if values.isna().any() and rows["year"].notna().any():
        warn(f"{values.isna().sum()} years have no {what}, and take the mean of those stored.")
    return values.fillna(rows[column].mean()).to_numpy(dtype=float)


def _maturity(
    ogives: pd.DataFrame, lengths: np.ndarray, years: np.ndarray, stock: str, s: Settings, warn: Warn
) -> np.ndarray:
    """[y, l] one stock's ogives."""
    if s.l50_cm is not None and s.delta_cm is not None:
        return expit((lengths - timeline.by_year(s.l50_cm, years)[:, None]) / s.delta_cm)
    own = ogives["stock"] == stock if ogives["stock"].notna().any() else ogives["stock"].isna()
    rows, what = ogives[own], f"maturity ogive of stock {stock}"
    l50, delta = (
        _yearly(rows, "l50_cm", years, what, warn),
        _yearly(rows, "delta_cm", years, what, lambda _: None),
    )
    return expit((lengths - l50[:, None]) / delta[:, None])


def _biology(f: Frames, grid: Grid, years: np.ndarray, stocks: list[str], s: Settings, warn: Warn) -> Biology:
    if s.weight_a is None or s.weight_b is None:
        raise PilchardError("Give weight_a and weight_b, or load fish with lengths and weights.")
    if s.inflection_t and set(s.inflection_t) != set(stocks):
        raise PilchardError(f"inflection_t must give tonnes for exactly these stocks: {', '.join(stocks)}.")
    if (
        not f["transport"]["from_stock"].isin(stocks[1:]).all()
        or f["transport"]["nursery"].isin(stocks[1:]).any()
    ):
        raise PilchardError(
            "egg_transport needs two stocks, and a calculation whose from_stock is the second "
            "and whose nursery is the first's."
        )
    lengths, transport = (grid.edges[:-1] + grid.edges[1:]) / 2, np.zeros(years.size)
    if len(f["transport"]):
        transport = _yearly(f["transport"], "proportion", years, "egg transport", warn)
    return Biology(
        edges=grid.edges,
        grouping=grid.grouping,
        weight=s.weight_a * lengths**s.weight_b,
        maturity=np.stack(
            [_maturity(f["ogives"], lengths, years, stock, s, warn) for stock in stocks], axis=1
        ),
        mortality=np.pad(s.natural_mortality, (0, s.plus_age + 1 - len(s.natural_mortality)), mode="edge"),
        birth=np.array([0.0, s.time_of(s.second_cohort_month)] if s.second_cohort_month else [0.0]),
        transport=transport,
        inflection_in_tonnes=np.bool_(bool(s.inflection_t)),
    )


def seen_until(problem_data: Data, record_ends: np.ndarray, time: float) -> Data:
    """The data without the observations made after `time`, in years from the start."""
    seen, fishery = problem_data.surveys, problem_data.fishery
    year = np.arange(seen.index.shape[1])
    kept = (year + seen.time[:, None] <= time + 1e-9)[..., None]
    seen = seen._replace(
        index=seen.index * kept,
        composition=seen.composition * kept[..., None],
        examined=seen.examined * kept[0, ..., None],
        infected=seen.infected * kept[0, ..., None],
    )
    fishery = fishery._replace(
        tonnes=fishery.tonnes * (year[:, None] + np.arange(4) / 4 < time - 1e-9)[..., None, None],
        composition=fishery.composition * (record_ends <= time + 1e-9)[:, None],
    )
    return Data(problem_data.biology, seen, fishery)


def require_surveys(counts: np.ndarray, stocks: list[str]) -> None:
    """Refuse to fit a stock that was surveyed in too few years."""
    for stock, count in zip(stocks, counts, strict=True):
        if count < MIN_SURVEY_YEARS:
            raise CannotAssessError(
                f"too few data: stock {stock} was surveyed in {count} years, and {MIN_SURVEY_YEARS} are needed"
            )


def prepare(frames: Frames, s: Settings, warn: Warn) -> Problem:
    """Arrange the data. Too few raise CannotAssessError; settings that do not suit them, PilchardError."""
    f, design, stocks = _select(frames, s, warn)
    index = surveys.indices(f["estimates"], design, s, warn)
    years, known = _span(index, f["catch"], s, warn)
    usable = index[index["year"].isin(years)]
    if years.size:
        usable = usable[usable["month"] <= timeline.year_start(years[0], s) + known]
    require_surveys(
        usable.groupby("stock")["year"].nunique().reindex(stocks, fill_value=0).to_numpy(), stocks
    )

    grid = length_grid([f["survey_lengths"], f["catch_lengths"]], s)
    biology = _biology(f, grid, years, stocks, s, warn)
    seen = surveys.survey_arrays(
        index, f["survey_lengths"], f["parasites"], design, years, stocks, biology.birth, grid, s
    )
    catches.warn_of_gaps(f["catch"], timeline.year_start(years[0], s) + np.arange(known), stocks, warn)
    monthly = catches.monthly_catch(
        f["catch"], years, stocks, surveys.surveyed_share(index, design, stocks), s
    )
    fishery, records = catches.fishery(monthly, f["catch_lengths"], years, stocks, known, grid, s, warn)
    data = seen_until(Data(biology, seen, fishery), records["end"].to_numpy(), known / 12)
    return Problem(
        s, data, years, stocks, design, grid.groups, records, 12 * np.arange(1, years.size + 1) <= known
    )
