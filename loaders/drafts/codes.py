"""Drafting the rules for coded columns: species, sexes, maturity stages and strata."""

import re

from ..layout.profile import OPEN
from ..spelling.words import BINOMIAL, TRUTHS, simplify
from .interview import NONE, Plan, Settled
from .roles import is_sex
from .shapes import Across

_SEXES = {"F": "female", "M": "male", "U": "undetermined", NONE: "not recorded"}
_MATURITIES = {"mature": "mature", "immature": "immature", "unknown": "it does not say"}
_STORED = "(stored already)"


def species(plan: Plan) -> None:
    if "species" not in plan.sources:
        sure = plan.roles.sure["species"]
        # A column of numbers may hold an institute's own codes.
        first = [column for column in sure[:1] if not column.is_numeric or plan.is_complete]
        maybe = [column for column in plan.roles.all("species") if column not in first]
        plan.choose(
            "species", first, maybe, text="Which species is it? Give its name, or the column that names it."
        )
    column = plan.source("species")
    names = column.texts if column else [str(plan.rules.get("species", {}).get("value"))]
    if not plan.kind.is_reference and not plan.is_complete and any(map(BINOMIAL.fullmatch, names)):
        plan.settings["unknown_species"] = "add"


def species_across(plan: Plan, across: Across) -> None:
    """Ask which species each header means, unless it is a scientific name or a code."""
    recode = {}
    for header in across.labels:
        if not (BINOMIAL.fullmatch(header) or re.fullmatch("[A-Z]{3}", header)):
            text = f"Which species is {header!r}?"
            name = plan.interview.ask(
                f"species.{header}", text, {header: "that is its name", NONE: "leave it out"}, typed="a name"
            )
            if name == NONE:
                plan.settings["ignore"].append(header)
            elif name != header:
                recode[header] = name
    if recode:
        plan.rules["species"]["recode"] = recode


def sexes(plan: Plan) -> None:
    column, recode = plan.by_role("sex", "sex"), {}
    spanish = bool(column and "sexo" in column.words)
    for code in sorted(column.texts[:15]) if column else ():
        if not is_sex(code):
            settled = ("F", "H stands for hembra") if spanish and code.upper() == "H" else None
            answer = plan.interview.ask(f"sex.{code}", f"Which sex is {code!r}?", _SEXES, settled)
            recode[code] = "" if answer == NONE else answer
    if recode:
        plan.rules["sex"]["recode"] = recode


def maturity(plan: Plan) -> None:
    """Settle the column of stages, and make a scale that says which of them are mature."""
    column = plan.by_role("maturity_stage", "maturity")
    if "maturity_stage" not in plan.rules or any(
        simplify(c.header) == "maturity_scale" for c in plan.columns
    ):
        return
    stages = sorted(column.texts[:30]) if column else []
    series = plan.rules.get("series", {}).get("value")
    named = series if series not in (None, OPEN) else plan.context.partition("__")[0]
    scale = plan.interview.ask(
        "maturity_scale",
        "What is the scale of maturity called?",
        [named],
        (named, "it is named after the data"),
        typed="a name",
    )
    plan.give("maturity_scale", {"value": scale})
    if column and (blanks := sorted(set(column.cells.values.to_pylist()) - {"", *column.texts})):
        plan.rules["maturity_stage"]["missing"] = blanks
    is_yes_or_no = bool(column and column.words == ["mature"]) and all(
        simplify(stage) in TRUTHS for stage in stages
    )
    rows = []
    for stage in stages:
        settled: Settled = None
        if re.fullmatch(r"i[mn]?ma[td]ur[aeo]s?", simplify(stage)) or (
            is_yes_or_no and TRUTHS[simplify(stage)] == "false"
        ):
            settled = "immature", "the word says so"
        elif re.fullmatch(r"ma[td]ur[aeo]s?", simplify(stage)) or is_yes_or_no:
            settled = "mature", "the word says so"
        answer = plan.interview.ask(
            f"maturity_stage.{stage}", f"Is a fish at stage {stage!r} mature?", _MATURITIES, settled
        )
        rows.append(
            {
                "scale": scale,
                "stage": stage,
                "mature": {"mature": True, "immature": False, "unknown": ""}.get(answer, OPEN),
            }
        )
    if rows:
        plan.settings["rows"]["maturity-scales"] = rows


def strata(plan: Plan) -> None:
    """Settle the stratum, and the stock of each one that the file names."""
    if "stratum" not in plan.sources:
        needed = plan.fields["stratum"].required
        own = [column for column in plan.roles.sure["area"] if needed or column.words == ["stratum"]]
        text = (
            "Which stratum is it? Give a name for the whole area, or the column that names it."
            if needed
            else None
        )
        plan.choose("stratum", own, text=text)
    if "stratum" not in plan.rules:
        return
    column, rule = plan.source("stratum"), plan.rules["stratum"]
    names = (
        column.texts
        if column
        else plan.across.labels
        if plan.across and "value" not in rule
        else [rule.get("value", OPEN)]
    )
    text = "Which stock lives in these strata? If they hold different stocks, load a file of strata first."
    settled = (_STORED, "the file is in Pilchard's own layout") if plan.is_complete else None
    if (
        stock := plan.interview.ask("stratum.stock", text, [_STORED], settled, typed="a stock's name")
    ) != _STORED:
        plan.settings["rows"]["strata"] = [{"stratum": name, "stock": stock} for name in names[:200]]
