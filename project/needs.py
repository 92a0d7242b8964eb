"""What each method needs of the stored data, as queries for the species that have it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Need:
    what: str
    """The data, with the kinds of file that bring them, to follow the word "lacks"."""
    query: str
    """A query for the species that have them."""
    calculation: str | None = None
    """A method whose calculation for the species meets the need too."""


@dataclass(frozen=True)
class Rule:
    """A method's needs. It is weighed for each species that meets the first of them."""

    needs: tuple[Need, ...]
    parameters: dict[str, Any] = field(default_factory=dict)
    sources: tuple[str, ...] = ()
    """Methods whose calculation is named, in the parameter of the same name."""
    is_for_all_species: bool = False
    caution: str = ""
    """Why it is suggested only as a trial."""
    choice: str = ""
    """What only the user can say. A method that has such a choice is never written out."""


def _rows(table: str, where: str = "true") -> str:
    return f"SELECT species FROM obs.{table} WHERE excluded IS NULL AND {where}"


def _fish(having: str, where: str) -> str:
    return f"SELECT species FROM analysis.fish WHERE {where} GROUP BY species HAVING {having}"


def _any_species(table: str) -> str:
    return f"SELECT species FROM ref.species WHERE EXISTS (SELECT FROM {table})"


def _result(method: str) -> Need:
    return Need(f"a calculation of {method}", "SELECT NULL::text WHERE false", method)


_STAGED = Need(
    "fish with a length and a maturity stage (fish)", _fish("true", "length_cm > 0 AND mature IS NOT NULL")
)
_BOTH_STAGES = Need(
    "both mature and immature fish (fish)", _fish("bool_or(mature) AND NOT bool_and(mature)", "length_cm > 0")
)
_WEIGHED = Need(
    "fish with a length and a weight (fish)",
    _fish("count(DISTINCT length_cm) > 2", "length_cm > 0 AND weight_g > 0"),
)
_AGED = Need("fish with a length and an age (fish)", _fish("true", "length_cm > 0 AND age IS NOT NULL"))
_THREE_AGES = Need(
    "fish of three ages or more (fish)", _fish("count(DISTINCT floor(age)) > 2", "length_cm > 0")
)
_SURVEY_LENGTHS = Need("a survey's numbers at length (survey-lengths)", _rows("survey_lengths"))
_BIOMASS = Need("survey biomass (survey-biomass)", _rows("survey_biomass", "biomass_t IS NOT NULL"))
_LANDINGS = Need("landings (landings)", _rows("landings"))
_CATCH = Need("catches (annual-catch or landings)", f"{_rows('annual_catch')} UNION {_rows('landings')}")
_RAISED = Need(
    "the catch at length (raised-lengths, or catch-at-length)", _rows("raised_lengths"), "catch-at-length"
)
_PORT_SAMPLES = Need(
    "port samples (samples that name their landing, with their lengths)",
    "SELECT species FROM obs.lengths JOIN obs.samples USING (survey, sample) WHERE landing IS NOT NULL",
)
_EGGS = Need("eggs (tows and eggs)", _rows("eggs"))
_EGG_AGES = Need(
    "the ages of its eggs (egg-ages, or age_days in eggs)",
    f"{_rows('eggs', 'age_days IS NOT NULL')} UNION {_any_species('ref.egg_ages')}",
)
_SPAWNERS = Need(
    "adults whose ovaries were examined (fish or adult-summaries)",
    f"{_rows('adult_summaries', 'ovaries_examined > 0')} UNION {_rows('fish', '(ovary_examined OR pof_day >= 0)')}",
)
_BATCHES = Need(
    "batch fecundities (fish)", _rows("fish", "coalesce(batch_fecundity, oocyte_count) IS NOT NULL")
)

RULES = {
    "l50": Rule((_STAGED, _BOTH_STAGES)),
    "length-weight": Rule((_WEIGHED,)),
    "parasite-prevalence": Rule(
        (Need("fish that were examined for parasites (fish)", _fish("true", "parasite_count IS NOT NULL")),)
    ),
    "growth": Rule((_AGED, _THREE_AGES)),
    "age-length-key": Rule((_AGED,)),
    "aep": Rule(
        (_SURVEY_LENGTHS, _WEIGHED),
        caution="Maturity, fecundity and spawnings default to South African sardine's. Give your stock's own.",
    ),
    "depm": Rule((_EGGS, _EGG_AGES, _SPAWNERS, _BATCHES), {"protocol": "recommended"}),
    "depm-reference-points": Rule(
        (
            _result("depm"),
            Need("reference points (reference-points)", "SELECT species FROM ref.reference_points"),
        ),
        sources=("depm",),
    ),
    "depm-sensitivity": Rule(
        (
            _result("depm"),
            Need(
                "earlier years (a second egg survey, depm-estimates or depm-ranges)",
                f"""{_rows("eggs")} GROUP BY species HAVING count(DISTINCT survey) > 1
                    UNION {_rows("depm_estimates")} UNION {_rows("depm_ranges")}""",
            ),
        ),
        sources=("depm",),
    ),
    "egg-transport": Rule(
        (_BIOMASS, Need("a particle model's results (egg-transport)", _any_species("obs.egg_transport"))),
        choice="the stock that spawns (from_stock) and the nursery",
    ),
    "catch-by-set": Rule((_LANDINGS,), is_for_all_species=True),
    "centre-of-gravity": Rule(
        (
            _LANDINGS,
            Need(
                "sets with a place (sets)", _rows("sets", "(latitude IS NOT NULL OR grid_block IS NOT NULL)")
            ),
        ),
        is_for_all_species=True,
    ),
    "bycatch": Rule(
        (
            _LANDINGS,
            Need(
                "landings of a second species (landings)",
                "SELECT min(species) FROM obs.landings HAVING min(species) <> max(species)",
            ),
        ),
        is_for_all_species=True,
    ),
    "catch-at-length": Rule(
        (
            _LANDINGS,
            _PORT_SAMPLES,
            Need(f"{_WEIGHED.what}, or your own weight_a and weight_b", _WEIGHED.query),
        )
    ),
    "mean-length": Rule((_RAISED,)),
    "numbers-at-age": Rule((_AGED, _SURVEY_LENGTHS), {"source": "survey"}),
    "exploitation": Rule((_CATCH, _BIOMASS)),
    "adult-share": Rule((_RAISED, _result("l50")), sources=("l50",)),
    "landing-categories": Rule(
        (_LANDINGS, Need("rules (category-rules)", "SELECT species FROM ref.category_rules"))
    ),
    "quota-use": Rule((_CATCH, Need("quotas (quotas)", "SELECT species FROM ref.quotas"))),
    "assessment": Rule(
        (
            _CATCH,
            Need(
                "a survey index (survey-biomass or depm-estimates)",
                f"{_rows('survey_biomass')} UNION {_rows('depm_estimates')}",
                "depm",
            ),
        ),
        choice="the structure, the natural mortality, and the date and bias of each survey",
    ),
    "regression": Rule((), choice="the two yearly series, y and x"),
}
"""In an order in which they can run."""
