"""Checks of a file against what is stored for other surveys and years, which is where a change of unit shows."""

from collections import defaultdict

import numpy as np

from ...database.driver import Connection
from ...database.statements import scalar, trusted
from ..cells import Cells, groups
from ..layout.tables import Table
from .declaration import check
from .references import survey_facts

_FEWEST_FISH = 5
_STORED_FISH = 20_000
# Season and the type of length together move weight at length by less than this.
_WEIGHT_RATIO = 1.8
# A stock can change a hundredfold. A change of unit is a thousandfold.
_AMOUNT_RATIO = 300


@check("species", "length_cm", "weight_g", kinds=("fish",))
def _weight_is_like_the_stored_weight(connection: Connection, table: Table) -> None:
    """Compare the median of W / L³ in each survey with that of stored fish of the same lengths."""
    stored = connection.execute(
        "SELECT scope FROM audit.last_changes WHERE table_name = 'obs.fish'"
    ).fetchall()
    species = table["species"].compact()
    for code, name in enumerate(species.values.to_pylist()):
        if (name,) not in stored:
            continue
        own = table["length_cm"].take(of_species := species.codes == code).numbers()
        condition = table["weight_g"].take(of_species).numbers() / own**3
        if (known := np.isfinite(condition)).sum() < _FEWEST_FISH:
            continue
        surveys = table["survey"].take(of_species).take(known).compact()
        usual = scalar(
            connection,
            """SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY weight_g / length_cm ^ 3) FROM (
                   SELECT length_cm, weight_g FROM obs.fish
                   WHERE species = %s AND length_cm BETWEEN %s AND %s AND weight_g > 0 AND excluded IS NULL
                   LIMIT %s) fish HAVING count(*) >= %s""",
            [name, own[known].min() / 1.2, own[known].max() * 1.2, _STORED_FISH, _FEWEST_FISH],
        )
        condition = condition[known]
        for number, survey in enumerate(surveys.values.to_pylist() if usual else []):
            these = condition[surveys.codes == number]
            ratio = float(np.median(these)) / usual
            if len(these) >= _FEWEST_FISH and not 1 / _WEIGHT_RATIO < ratio < _WEIGHT_RATIO:
                table.log.caution(
                    f"{name} in {survey} weighs {ratio:.2g} times as much at length as the stored fish do. "
                    "Check the species, the type of length, and the units of both",
                    _header(table, "weight_g"),
                )


def _header(table: Table, name: str) -> str:
    label = table.written[name].label
    return label if isinstance(label, str) else name


@check("species", kinds=("survey-lengths", "survey-ages", "survey-biomass"))
def _survey_total_is_like_its_series(connection: Connection, table: Table) -> None:
    series = survey_facts(connection, table, "series")
    for name in table.amounts():
        stored = f"""SELECT series, species, survey, sum({name}) FROM {table.kind.table} t JOIN obs.surveys s
                     USING (survey) WHERE t.excluded IS NULL AND s.excluded IS NULL GROUP BY 1, 2, 3"""
        _compare_totals(connection, table, name, [series, table["species"], table["survey"]], stored)


@check("species", "year", kinds=("annual-catch", "raised-lengths", "catch-at-age"))
def _catch_is_like_other_years(connection: Connection, table: Table) -> None:
    category = "category" if "category" in table.kind.fields else "fate"
    for name in table.amounts():
        stored = f"""SELECT concat({category}, country), species, year, sum({name}) FROM {table.kind.table}
                     WHERE excluded IS NULL GROUP BY 1, 2, 3"""
        first, group = groups([table[category], table["country"]], len(table))
        labels = [f"{table[category][row] or ''}{table['country'][row] or ''}" for row in first]
        part = Cells.text(labels).take(group)
        _compare_totals(connection, table, name, [part, table["species"], table["year"]], stored)


def _compare_totals(connection: Connection, table: Table, name: str, keys: list[Cells], stored: str) -> None:
    """Warn of a total that is about a thousand times the others of its set, or a thousandth, where those agree.

    The keys are the set, the species, and the survey or year.
    """
    first, group = groups(keys, len(table))
    sums = np.bincount(group, np.nan_to_num(table[name].numbers()))
    given = {tuple(key[row] for key in keys): total for row, total in zip(first, sums, strict=True)}
    totals: dict[tuple[object, ...], dict[object, float]] = defaultdict(dict)
    earlier = {tuple(key): total for *key, total in connection.execute(trusted(stored))}
    for (*family, member), total in (given | earlier).items():
        if total:
            totals[tuple(family)][member] = total
    for (*family, member), total in given.items():
        members = totals[tuple(family)]
        others = [value for other, value in members.items() if other != member]
        # A stored survey or year may be getting only a small part now.
        if not total or len(others) < 2 or total < members.get(member, 0):
            continue
        # The stored totals are the standard if there are any, however many the file brings.
        standard = [members[m] for m in members if m != member and (*family, m) in earlier]
        if isinstance(member, int):
            # A fishery can start from almost nothing, so a catch must differ from that of the nearest stored year.
            years = [
                year
                for year in members
                if isinstance(year, int) and year != member and (*family, year) in earlier
            ]
            nearest = min(years, key=lambda year: abs(year - member), default=None)
            if nearest is None or 1 / _AMOUNT_RATIO < total / members[nearest] < _AMOUNT_RATIO:
                continue
        others = standard or others
        low, usual, high = np.quantile(others, [0.25, 0.5, 0.75])
        if high < 10 * low and not 1 / _AMOUNT_RATIO < total / usual < _AMOUNT_RATIO:
            table.log.caution(
                f"adds up to {total:,.6g} for {family[1]} in {member}, against {usual:,.6g} in other years. "
                f"Check its unit, which --unit {name}=UNIT gives",
                _header(table, name),
            )


@check("species", "tonnes", kinds=("landings",))
def _landings_are_like_the_stored_ones(connection: Connection, table: Table) -> None:
    query = """SELECT percentile_cont(0.9) WITHIN GROUP (ORDER BY tonnes)
               FROM (SELECT tonnes FROM obs.landings WHERE tonnes > 0 LIMIT 20000) t HAVING count(*) >= 5"""
    tonnes = table["tonnes"].numbers()
    tonnes = tonnes[tonnes > 0]
    if len(tonnes) >= 3 and (usual := scalar(connection, query)):
        large = float(np.quantile(tonnes, 0.9))
        if not 1 / _AMOUNT_RATIO < large / usual < _AMOUNT_RATIO:
            table.log.caution(
                f"has large landings of about {large:,.4g} t, against {usual:,.4g} t among the stored ones. "
                "Check its unit, which --unit tonnes=UNIT gives",
                _header(table, "tonnes"),
            )
