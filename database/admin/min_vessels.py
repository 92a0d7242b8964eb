"""The setting min_vessels: results that rest on fewer vessels are withheld from roles without vessel-level data."""

import re

from ..driver import Connection
from ..errors import PilchardError
from ..statements import scalar, scalars

_MOST = 10_000
_BUILT_ON_THEM = {"indicators", "published_changes", "monthly_catch"}


def min_vessels(connection: Connection) -> int:
    return scalar(connection, "SELECT min_vessels FROM audit.vessel_rule")


def set_min_vessels(connection: Connection, number: int) -> list[str]:
    """Change the setting at once for every session. Return warnings of results that it withholds needlessly."""
    if not 1 <= number <= _MOST:
        raise PilchardError(f"min_vessels must be from 1, which withholds nothing, to {_MOST:,}.")
    if not scalar(connection, "SELECT has_column_privilege('audit.vessel_limits', 'min_vessels', 'INSERT')"):
        raise PilchardError("Only the owner, or a custodian with vessel-level data, may change min_vessels.")
    connection.execute("INSERT INTO audit.vessel_limits (min_vessels) VALUES (%s)", [number])
    if number == 1:
        return []
    warnings = []
    query = "SELECT count(DISTINCT landing) FROM obs.landings WHERE vessel IS NULL AND excluded IS NULL"
    if unnamed := scalar(connection, query):
        warnings.append(f"{unnamed:,} landing(s) name no vessel, and count for none.")
    uncounted = " UNION ".join(
        f"SELECT calculation FROM derived.{view} WHERE vessels IS NULL"
        for view in ("centre_of_gravity", "catch_by_month", "raising_by_month", "bycatch_ratio")
    )
    if names := sorted(scalars(connection, uncounted)):
        warnings.append(
            f"The vessels of {', '.join(names)} were never counted, so all their rows are withheld until "
            "`pilchard refresh --force` reruns them."
        )
    return warnings


def withholding_notice(connection: Connection, naming: str | None = None) -> str | None:
    """Return a sentence for a role from which min_vessels withholds some current results.

    With `naming`, a query or the name of a view, return it only if that names a view which can lose rows.
    """
    if scalar(connection, "SELECT yours FROM audit.vessel_rule") == 1:
        return None
    if naming is not None:
        words = [re.sub("_(history|published)$", "", word) for word in re.findall(r"\w+", naming.lower())]
        query = "SELECT bool_or(audit.shown_when(word) IS NOT NULL) FROM unnest(%s::text[]) word"
        if _BUILT_ON_THEM.isdisjoint(words) and not scalar(connection, query, [words]):
            return None
    query = "SELECT calculation FROM audit.withheld_runs JOIN audit.current_runs USING (run_id) ORDER BY 1"
    if not (names := scalars(connection, query)):
        return None
    return (
        f"Rows that rest on fewer than {min_vessels(connection)} vessels are withheld from your role, so a sum of "
        f"these calculations' rows may be too low: {', '.join(names)}."
    )
