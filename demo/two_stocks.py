"""The demo's assessment: two simulated sardine stocks that mix, and how near the fit comes to the truth."""

from importlib.util import find_spec
from pathlib import Path

from .chapter import Calculation, Chapter, Comparison
from .two_stock_simulator import BIOMASS_SERIES, SPECIES, STOCKS, Simulation, simulate

NAME = "two-stock-assessment"
TITLE = "Assessment of two mixing stocks"


def _comparisons(simulation: Simulation) -> list[Comparison]:
    truth, history, ours = simulation.truth, simulation.history, f"calculation = '{NAME}'"
    parameter = f"SELECT estimate FROM derived.assessment_parameters WHERE {ours} AND parameter ="
    biomass = [
        Comparison(
            f"Mean biomass of the {stock} stock (t)",
            float(history["biomass_t"][history["stock"] == stock].mean()),
            f"SELECT avg(biomass_t) FROM derived.assessment WHERE {ours} AND stock = '{stock}'",
        )
        for stock in STOCKS
    ]
    return [
        *biomass,
        Comparison(
            "Mean share of west 1-year-olds that move",
            float(history["movement"][history["year"] > history["year"].min()].mean()),
            f"SELECT avg(age1_proportion) FROM derived.assessment_movement WHERE {ours}",
        ),
        Comparison("Movement of older fish over that of 1-year-olds", truth.phi, f"{parameter} 'phi'"),
        Comparison(
            "Bias of the November survey",
            truth.november_bias,
            f"{parameter} 'bias' AND series = '{BIOMASS_SERIES}'",
        ),
    ]


def write(folder: Path, seed: int) -> Chapter:
    if not find_spec("jax"):
        note = (
            "This was left out: it needs JAX, which is not installed. Pilchard's `assessment` extra brings JAX, "
            "except on an Intel Mac."
        )
        return Chapter(TITLE, simulated=True, calculations=[], comparisons=[], notes=[note])
    simulation = simulate(seed)
    for kind, rows in simulation.files.items():
        rows.to_csv(folder / f"{kind}.csv", index=False)
    parameters = {"species": SPECIES, **simulation.settings, "peels": 0, "restarts": 0}
    return Chapter(
        TITLE,
        simulated=True,
        calculations=[Calculation(NAME, "assessment", parameters)],
        comparisons=_comparisons(simulation),
        notes=[
            "Survey biases, natural mortality and the movement of older fish are de Moor and Butterworth's; "
            "every other value is assumed. The priors of the biases are centred on the truth."
        ],
    )
