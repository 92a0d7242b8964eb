"""The demo's aged fish: a key, the survey's numbers at age, and a growth curve."""

from pathlib import Path

from .aged_stock import K_PER_YEAR, L_INF_CM, SPECIES, simulate
from .chapter import Calculation, Chapter, Comparison
from .published import write_tables

YEARS = range(2016, 2021)

CALCULATIONS = (
    Calculation("sim-sprat-key", "age-length-key", {"species": SPECIES, "plus_age": 5}),
    Calculation("sim-sprat-numbers-at-age", "numbers-at-age", {"species": SPECIES, "key": "sim-sprat-key"}),
    Calculation("sim-sprat-growth", "growth", {"species": SPECIES}),
)


def write(folder: Path, seed: int) -> Chapter:
    stock = simulate(YEARS, seed)
    write_tables(folder, stock.tables)
    true = stock.truth[stock.truth["year"] == YEARS[-1]].set_index("age")["number"]

    def number(age: int) -> Comparison:
        row = (
            "FROM derived.numbers_at_age WHERE calculation = 'sim-sprat-numbers-at-age' "
            f"AND year = {YEARS[-1]} AND age = {age}"
        )
        return Comparison(
            f"Sprat of age {age}, {YEARS[-1]} (millions)",
            float(true[age]) / 1e6,
            f"SELECT number / 1e6 {row}",
            interval=f"SELECT number_low / 1e6, number_high / 1e6 {row}",
        )

    def growth(quantity: str, value: float, name: str, unit: str) -> Comparison:
        row = "FROM derived.growth WHERE calculation = 'sim-sprat-growth'"
        interval = f"SELECT {name}_low_{unit}, {name}_high_{unit} {row}"
        return Comparison(quantity, value, f"SELECT {name}_{unit} {row}", interval=interval)

    return Chapter(
        title="A survey with aged fish",
        simulated=True,
        calculations=CALCULATIONS,
        comparisons=[
            number(1),
            number(2),
            growth("L∞ of sprat (cm)", L_INF_CM, "l_inf", "cm"),
            growth("K of sprat (per year)", K_PER_YEAR, "k", "per_year"),
        ],
        notes=["The fish, their growth and their year classes are made up."],
    )
