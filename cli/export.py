"""`pilchard export`."""

from pathlib import Path

import click

from .context import assignments, connect, file_to_write
from .output import say

_FORMATS = ("csv", "xlsx", "parquet", "geojson")
_ASSESSMENT_FORMATS = ("lowestoft", "ss3")


@click.command()
@click.argument("view")
@click.option("--out", type=file_to_write, metavar="PATH", help="The default is the view's name, here.")
@click.option(
    "--format", "form", type=click.Choice(_FORMATS), help="The default follows the file's name, or is csv."
)
@click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="Only the rows with this value.")
@click.option("--force", is_flag=True, help="Overwrite a file that exists.")
@click.option(
    "--calculation", metavar="NAME", help="For lowestoft and ss3: the assessment whose inputs to write."
)
def export(
    view: str,
    out: Path | None,
    form: str | None,
    where: tuple[str, ...],
    force: bool,
    calculation: str | None = None,
) -> None:
    """Write a view or table as CSV, xlsx, Parquet or GeoJSON, with its data dictionary.

    In place of a view, `lowestoft` writes an assessment's inputs as a folder for FLR and SAM, and `ss3` as a
    Stock Synthesis data file.

    \b
    pilchard export derived.l50 --where calculation=maturity --out l50.xlsx
    pilchard export lowestoft --calculation official --out for-sam
    """
    if view in _ASSESSMENT_FORMATS:
        if not calculation or not out or form or where:
            raise click.UsageError(
                f"export {view} needs --calculation and --out, and takes no --format or --where."
            )
        return _export_assessment(calculation, view, out, force)
    if calculation:
        raise click.UsageError(
            "--calculation is for lowestoft and ss3. For a view, use --where calculation=NAME."
        )
    values = assignments(where, "--where")
    suffix = out.suffix[1:].lower() if out else "csv"
    if out and (
        (form is None and suffix not in _FORMATS) or (form and suffix in _FORMATS and form != suffix)
    ):
        raise click.UsageError(
            "End the file's name with .csv, .xlsx, .parquet or .geojson, to match any --format."
        )
    from ..database.export import extract
    from ..database.export.formats import write

    found = extract(connect(), view, values)
    form = form or suffix
    plain = "".join(c for c in found.name.split(".")[-1] if c.isalnum() or c == "_")
    written = write(found, out or Path(f"{plain}.{form}"), form, overwrite=force)
    say(f"Wrote {len(found.rows):,} row(s) of {found.name}: {', '.join(map(str, written.paths))}")
    for flag, warning in (("is_stale", "are stale"), ("is_simulated", "rest on simulated data")):
        if count := found.count(flag):
            say(f"Warning: {count:,} of them {warning}.")
    if found.notice:
        say(f"Warning: {found.notice}")
    if written.unplaced_rows:
        say(f"Warning: {written.unplaced_rows:,} of them have no position, and will not show on a map.")
    if written.guarded_cells:
        say(
            f"{written.guarded_cells:,} cell(s) that a spreadsheet would run now begin with an apostrophe. "
            "xlsx and Parquet keep such text as it is."
        )


def _export_assessment(calculation: str, form: str, out: Path, force: bool) -> None:
    from ..calculations.assessment.exports.writing import export_inputs

    exported = export_inputs(connect(), calculation, form, out, overwrite=force)
    say(f"Wrote {len(exported.paths)} file(s) with the inputs of {calculation}: {out}")
    for note in exported.notes:
        say(f"Note: {note}")


COMMANDS = [export]
