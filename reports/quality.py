"""The chapter on data quality: what was sampled, what drew a warning, and what was left out."""

import numpy as np
import pandas as pd
from matplotlib.ticker import FixedFormatter, FixedLocator

from ..models import Observation, Result
from ..models.base import models
from .drawing import label_axes
from .reading import Run, groups
from .selection import literals
from .sheet import BLUE, Sheet, wrapped
from .subject import Chart

_MARKS = "calculation, is_stale, is_simulated"
_COVERAGE = """SELECT series, year, count(*) AS samples, bool_or(l.is_simulated IS TRUE) AS is_simulated
FROM (SELECT survey, load_id FROM obs.samples WHERE excluded IS NULL
      UNION ALL SELECT survey, load_id FROM obs.tows WHERE excluded IS NULL) taken
JOIN obs.surveys s USING (survey) LEFT JOIN audit.loads l ON l.load_id = taken.load_id
WHERE s.excluded IS NULL GROUP BY series, year"""
_FISH = """SELECT species, series, min(year) AS first_year, max(year) AS last_year, sum(count) AS fish,
  coalesce(sum(count) FILTER (WHERE length_cm IS NOT NULL), 0) AS measured,
  coalesce(sum(count) FILTER (WHERE weight_g IS NOT NULL), 0) AS weighed,
  coalesce(sum(count) FILTER (WHERE sex IN ('F', 'M')), 0) AS sexed,
  coalesce(sum(count) FILTER (WHERE maturity_stage IS NOT NULL), 0) AS staged, bool_or(is_simulated) AS is_simulated
FROM obs.fish f JOIN obs.samples h USING (survey, sample) JOIN obs.surveys s USING (survey)
LEFT JOIN audit.loads l ON l.load_id = f.load_id WHERE coalesce(f.excluded, h.excluded, s.excluded) IS NULL
GROUP BY species, series ORDER BY species, series"""
_LOAD_WARNINGS = """SELECT file_name, load_id, column_name, count(*) AS warnings, min(line) AS first_line,
  (array_agg(message ORDER BY line))[1] AS first_warning, is_simulated
FROM audit.load_warnings JOIN audit.loads USING (load_id)
GROUP BY file_name, load_id, column_name, is_simulated ORDER BY load_id DESC, column_name"""
_RUN_WARNINGS = f"""SELECT {_MARKS}, message AS warning, count(*) AS times
FROM audit.run_notes JOIN audit.run_states USING (run_id) WHERE is_current GROUP BY 1, 2, 3, 4 ORDER BY 1, 4"""
_LEFT_OUT = f"""SELECT {_MARKS}, item, reason, round(sum(n))::bigint AS left_out FROM (
  SELECT {_MARKS}, item, reason || ' (out of ' || left_out_of || ')' AS reason, n FROM derived.depm_left_out
  UNION ALL SELECT {_MARKS}, 'fish', why.* FROM derived.l50, LATERAL (VALUES ('no date', n_undated),
    ('sex unknown', n_unsexed), ('no length', n_no_length), ('too short', n_too_short),
    ('maturity unknown', n_unknown_maturity)) why
  UNION ALL SELECT {_MARKS}, 'fish', 'no length or no weight', left_out FROM derived.length_weight
  UNION ALL SELECT {_MARKS}, 'fish', 'not examined', n_not_examined FROM derived.parasite_prevalence_by_year
  UNION ALL SELECT {_MARKS}, 'years', 'one of the values is missing', left_out FROM derived.regression
  UNION ALL SELECT {_MARKS}, 'years', 'no proportion (' || model || ')', left_out
    FROM derived.egg_transport_summary WHERE NOT renormalised
) reasons WHERE n > 0 GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 4, 5"""
_UNRAISED = f"""SELECT {_MARKS}, species, year, landed_t, unraised_t, unraised_t / landed_t AS unraised_share,
  unraised_landings FROM derived.raising_coverage WHERE unraised_t > 0 ORDER BY year DESC, calculation"""
_CALCULATIONS = f"""SELECT {_MARKS}, method, state, run_id, finished_at
FROM audit.calculation_states WHERE state <> 'retired' ORDER BY state = 'fresh', calculation"""
_LOADS = """SELECT load_id, file_name, kind, sum(added) AS added, sum(changed) AS changed, sum(removed) AS removed,
  sum(rejected) AS rejected, load_id IN (SELECT load_id FROM audit.undos) AS is_undone, loaded_at, is_simulated
FROM audit.loads JOIN audit.load_counts USING (load_id) GROUP BY audit.loads.load_id ORDER BY load_id DESC"""


def _statuses() -> str:
    views = [
        model.view_name()
        for model in models()
        if issubclass(model, Result) and "status" in model.table().columns and not model.__confidential__
    ]
    each = "\n  UNION ALL ".join(f"SELECT {_MARKS}, status FROM derived.{name}" for name in sorted(views))
    return f"""SELECT {_MARKS}, status AS reason, count(*) AS rows FROM (\n  {each}
) results WHERE status <> 'ok' GROUP BY 1, 2, 3, 4 ORDER BY 1, 4"""


def _exclusions(hidden: list[str]) -> str:
    tables = sorted(model.table().fullname for model in models() if issubclass(model, Observation))
    each = "\n  UNION ALL ".join(
        f"SELECT '{name}' AS table_name, excluded FROM {name}" for name in tables if name not in hidden
    )
    return f"""SELECT table_name, excluded AS reason, count(*) AS rows FROM (\n  {each}
) inputs WHERE excluded IS NOT NULL GROUP BY 1, 2 ORDER BY 1, 2"""


def queries(hidden: list[str]) -> dict[str, str]:
    """Return the chapter's tables by title, for a role that may not read the `hidden` tables."""
    return {
        "Fish sampled": _FISH,
        "Warnings from loads": _LOAD_WARNINGS,
        "Warnings from calculations": _RUN_WARNINGS,
        "Rows excluded by a custodian": _exclusions(hidden),
        "Rows that calculations left out": _LEFT_OUT,
        "Results that are missing or doubtful": _statuses(),
        "Unraised catch": _UNRAISED,
        "Stored calculations": _CALCULATIONS,
        "Loaded files": _LOADS,
    }


def narrowed(query: str, inputs: Run, runs: list[Run]) -> str:
    """Return one of the chapter's queries, narrowed to the selection, to these runs and to the loads that they read."""
    connection, selection = inputs.connection, inputs.selection
    if not selection.words:
        return query
    columns = list(inputs.frame(f"SELECT * FROM ({query}) everything LIMIT 0").columns)
    conditions = selection.conditions(connection, columns)
    if "calculation" in columns:
        conditions.append(f"calculation IN ({literals(connection, [run.calculation for run in runs])})")
    if "load_id" in columns:
        numbers = literals(connection, [run.run_id for run in runs if run.run_id])
        conditions.append(
            f"load_id IN (SELECT load_id FROM audit.run_loads WHERE run_id IN ({numbers})\n"
            f"  OR run_id IN (SELECT source_run_id FROM audit.run_sources WHERE run_id IN ({numbers})))"
        )
    return f"SELECT * FROM ({query}) everything\nWHERE {' AND '.join(conditions)}" if conditions else query


def _coverage(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    sheet.also_shows(rows)
    series, most = list(groups(rows, ["series"])), rows["samples"].max()
    (panel,) = sheet.row(height=0.3 * len(series) + 0.3, left=2.3)
    for n, (_, years) in enumerate(series):
        panel.scatter(years["year"], [n] * len(years), 3 + 110 * years["samples"] / most, color=BLUE, lw=0)
    for count in np.unique([rows["samples"].min(), most]):
        sheet.key(f"{count:,} in a year", panel.scatter([], [], 3 + 110 * count / most, color=BLUE, lw=0))
    panel.yaxis.set_major_locator(FixedLocator(range(len(series))))
    panel.yaxis.set_major_formatter(FixedFormatter([wrapped(name, 2.1, 2) for name, _ in series]))
    panel.set_ylim(len(series) - 0.4, -0.6)
    label_axes(sheet, panel, "year", None)


COVERAGE = Chart(
    "sampling-coverage",
    "Sampling coverage",
    "The hauls, port samples and plankton tows of each series in each year, less those that are excluded.",
    lambda run: run.frame(_COVERAGE),
    _coverage,
    ["samples"],
)
