"""From the frames that the database gives to a problem that can be fitted. This module does not need JAX."""

import numpy as np
import pandas as pd

from ...database.errors import PilchardError
from ..catch_totals import discards_of
from . import catch_rows, catches, surveys, timeline
from .by_age import ages
from .by_age import biology as age_biology
from .by_length import inputs as length_inputs
from .by_length.grid import length_grid
from .data import POOLED, CannotAssessError, Data, Frames, Problem, Warn
from .settings import Settings, Survey

MIN_SURVEY_YEARS = 5

_CATCH = ["year", "quarter", "month", "stock", "category", "country", "fleet", "area", "fate"]

# The frames that `prepare` takes, and their columns. Any may be empty or absent.
COLUMNS = {
    "estimates": ["series", "year", "stratum", "stock", "biomass_t", "number", "cv"],
    "spawners": ["series", "year", "biomass_t", "cv", "is_calculated"],
    "survey_lengths": ["series", "year", "stock", "length_cm", "class_width_cm", "number"],
    "survey_ages": ["series", "year", "stratum", "stock", "age", "is_plus_group", "number", "biomass_t"],
    "parasites": ["series", "year", "stock", "length_cm", "examined", "infected"],
    "catch": [*_CATCH, "tonnes"],
    "catch_lengths": [*_CATCH, "length_cm", "class_width_cm", "number"],
    "catch_ages": [*_CATCH, "age", "is_plus_group", "number"],
    "ogives": ["year", "stock", "l50_cm", "delta_cm"],
    # Of two rows that are equally specific, the later one wins.
    "biology": ["stock", "year", "quarter", "age", "weight_g", "catch_weight_g", "maturity", "natural_mortality"],
    "transport": ["year", "from_stock", "nursery", "proportion"],
}  # fmt: skip
_OBSERVED = (
    "estimates",
    "survey_lengths",
    "survey_ages",
    "parasites",
    "catch",
    "catch_lengths",
    "catch_ages",
)


def _named_stocks(found: list[str], s: Settings) -> list[str]:
    if s.stocks:
        return s.stocks
    if s.single_stock or len(found) <= 1:
        return found or [POOLED]
    if found == ["south", "west"]:
        return ["west", "south"]
    raise PilchardError(
        f"The surveys cover the stocks {', '.join(found)}. Name one or two with stocks (fish move from the "
        "first to the second), or pool them with single_stock."
    )


def _stocks_in(f: Frames, design: list[Survey]) -> list[str]:
    """Return the stocks that the surveys name. DEPM estimates name none, so then the catch's are taken."""
    named = {*f["estimates"]["stock"].dropna(), *f["survey_ages"]["stock"].dropna()}
    return sorted(
        named | {survey.stock for survey in design if survey.stock} or set(f["catch"]["stock"].dropna())
    )


def _of_stocks(rows: pd.DataFrame, name: str, named: list[str], s: Settings, warn: Warn) -> pd.DataFrame:
    """Return the rows of the stocks assessed, and those of catches and ages that name no stock."""
    everything = s.single_stock and not s.stocks
    may_be_pooled = name.startswith("catch") or name == "survey_ages"
    keep = rows["stock"].isin(named) | everything | (rows["stock"].isna() & may_be_pooled)
    if not keep.all():
        warn(
            f"Left out {(~keep).sum()} rows of {name.replace('_', ' ')} that are not of {' or '.join(named)}."
        )
    return rows[keep]


def _of_series(f: dict[str, pd.DataFrame], design: list[Survey], s: Settings, warn: Warn) -> None:
    """Keep the rows of the series that are fitted. With ages, say which others are stored."""
    fitted = [survey.series for survey in design]
    stored = {series for name in ("estimates", "survey_ages") for series in f[name]["series"]}
    if s.structure == "age" and (others := sorted(stored - set(fitted))):
        warn(
            f"These series are stored, but not fitted: {', '.join(others)}. To fit one, add it to other_surveys."
        )
    for name in ("estimates", "survey_ages"):
        f[name] = f[name][f[name]["series"].isin(fitted)]


def _refuse_unnamed_stocks(f: Frames, found: list[str], named: list[str], stocks: list[str]) -> None:
    others = len(found) > len(named)
    if others and f["catch"]["stock"].isna().any():
        raise PilchardError(
            "Some catch names no stock, and the surveys cover stocks that are not being assessed. "
            "Load the catch by stock, or assess all the stocks."
        )
    if (others or len(stocks) > 1) and f["survey_ages"]["stock"].isna().any():
        raise PilchardError(
            "The survey ages name no stock, and the surveys cover several. Add stock to the `by` of their "
            "numbers-at-age calculation."
        )


def _select(
    frames: Frames, s: Settings, warn: Warn
) -> tuple[dict[str, pd.DataFrame], list[Survey], list[str], pd.DataFrame]:
    """Return the rows that these settings use, the series, the stocks, and what each year's rows lack."""
    f = {name: frames.get(name, pd.DataFrame()).reindex(columns=columns) for name, columns in COLUMNS.items()}
    text = ("stock", "stratum", "category")
    f = {name: rows.astype({c: object for c in text if c in rows}) for name, rows in f.items()}
    design = surveys.survey_design(f["estimates"], s)
    _of_series(f, design, s, warn)
    found = _stocks_in(f, design)
    named = _named_stocks(found, s)
    stocks = [POOLED] if s.single_stock else named
    if s.structure == "age":
        f |= ages.age_rows(f, design, s, warn)
    else:
        f |= length_inputs.length_rows(f, design, stocks, s, warn)

    stored_catch = _of_stocks(f["catch"], "catch", named, s, lambda _: None)
    f["catch"] = catch_rows.finest(f["catch"], "tonnes", warn)
    for name in _OBSERVED:
        f[name] = _of_stocks(f[name], name, named, s, warn)
    _refuse_unnamed_stocks(f, found, named, stocks)
    surveys.refuse_repeats(f["survey_ages"], ["stock", "age"], "sets of ages")
    f["estimates"] = ages.summed_ages(f["estimates"], f["survey_ages"], design)
    f["estimates"] = surveys.with_spawners(f["estimates"], f["spawners"], design, named)
    f["biology"] = f["biology"][f["biology"]["stock"].isna() | f["biology"]["stock"].isin(named)]
    if len(stocks) == 1:
        # A pooled stock's survey is whole only if it has every stock, so a stock stands in for missing strata.
        for name in ("estimates", "survey_ages") if len(named) > 1 else ():
            f[name] = f[name].assign(stratum=f[name]["stratum"].fillna(f[name]["stock"]))
        for name in set(_OBSERVED) - {"catch"}:
            f[name] = f[name].assign(stock=stocks[0])

    f["estimates"], f["survey_ages"], partial = surveys.whole_surveys(
        f["estimates"], f["survey_ages"], design, s, warn
    )
    # Parts of other stocks may have replaced a total that names none.
    stored_catch = stored_catch[stored_catch["stock"].notna() | (len(found) <= len(named))]
    gaps = pd.concat([partial, catch_rows.catch_gaps_by_year(stored_catch, named, s)])
    catch_rows.warn_of_unsampled(f[f"catch_{s.structure}s"], f["catch"], f"{s.structure}s", warn)
    f["catch"] = catches.dated_catch(catch_rows.with_closed_months(f["catch"]), s)
    return f, design, stocks, gaps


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


def _transport(rows: pd.DataFrame, years: np.ndarray, stocks: list[str], warn: Warn) -> np.ndarray:
    """Return [y] the share of the second stock's spawners that is credited to the first."""
    if not rows["from_stock"].isin(stocks[1:]).all() or rows["nursery"].isin(stocks[1:]).any():
        raise PilchardError(
            "egg_transport needs two stocks, and a calculation whose from_stock is the second "
            "and whose nursery is the first's."
        )
    if rows.empty:
        return np.zeros(years.size)
    return timeline.stored_by_year(rows, "proportion", years, "egg transport", warn)


def _year_gaps(
    gaps: pd.DataFrame, index: pd.DataFrame, years: np.ndarray, stocks: list[str]
) -> dict[tuple[int, str], list[str]]:
    """Return what each model year of each stock lacks. A gap that names no stock is every stock's."""
    found = {}
    for stock in stocks:
        first = int(index["year"][index["stock"] == stock].min())
        own = gaps[gaps["stock"].isna() | (gaps["stock"] == stock)]
        for year in years.tolist():
            unsurveyed = [f"no survey: the first of stock {stock} is in {first}"] if year < first else []
            if lacks := list(dict.fromkeys([*unsurveyed, *own["gap"][own["year"] == year]])):
                found[year, stock] = lacks
    return found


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
    f, design, stocks, gaps = _select(frames, s, warn)
    if s.inflection_t and set(s.inflection_t) != set(stocks):
        raise PilchardError(f"inflection_t must give tonnes for exactly these stocks: {', '.join(stocks)}.")
    if f["catch"].empty and len(f["catch_ages"]):
        raise CannotAssessError(
            "too few data: the catch has ages but no tonnes; load annual-catch, or set catch_from=landings"
        )
    index = surveys.indices(f["estimates"], design, s, warn)
    years, known = _span(index, f["catch"], s, warn)
    usable = index[index["year"].isin(years)]
    if years.size:
        usable = usable[usable["month"] <= timeline.year_start(years[0], s) + known]
    require_surveys(
        usable.groupby("stock")["year"].nunique().reindex(stocks, fill_value=0).to_numpy(), stocks
    )

    surveyed, caught = f[f"survey_{s.structure}s"], f[f"catch_{s.structure}s"]
    surveyed, caught = (
        surveyed[: None if s.survey_sample_size else 0],
        caught[: None if s.catch_sample_size else 0],
    )
    transport = _transport(f["transport"], years, stocks, warn)
    if s.structure == "age":
        grid, biology, birth = ages.AgeGroups(np.arange(s.plus_age + 1)), None, np.zeros(1)
    else:
        grid = length_grid([surveyed, caught], s)
        biology = length_inputs.known_biology(f, grid, years, stocks, transport, s, warn)
        birth = biology.birth
    seen = surveys.survey_arrays(index, surveyed, f["parasites"], design, years, stocks, birth, grid, s)
    catches.warn_of_gaps(f["catch"], timeline.year_start(years[0], s) + np.arange(known), stocks, warn)
    monthly = catches.monthly_catch(
        f["catch"], years, stocks, surveys.surveyed_share(index, design, stocks), s
    )
    fishery, records = catches.fishery(monthly, caught, years, stocks, known, grid, s, warn)
    data = seen_until(Data(biology, seen, fishery), records["end"].to_numpy(), known / 12)
    if biology is None:
        tonnes = data.fishery.tonnes.sum(axis=2)
        data = data._replace(
            biology=age_biology.known_biology(
                f["biology"], years, stocks, design, data.surveys, tonnes, transport, s, warn
            )
        )
    return Problem(
        settings=s,
        data=data,
        years=years,
        stocks=stocks,
        series=design,
        groups=grid.groups,
        records=records,
        catch_known=12 * np.arange(1, years.size + 1) <= known,
        gaps=_year_gaps(gaps, usable, years, stocks),
        discards=discards_of(f["catch"]),
        surveyed_numbers=surveys.counted(surveyed, design, years, stocks, grid, s),
    )
