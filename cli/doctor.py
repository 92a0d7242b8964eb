"""`pilchard doctor`."""

import click

from .output import table


@click.command()
@click.pass_obj
def doctor(location: str | None) -> None:
    """Check the installation and the database, and say what to mend.

    It makes no database and changes no data. It exits with 1 if something must be mended.
    """
    from ._checkup import MEND, checks

    found = list(checks(location))
    table(["result", "check", "detail"], [(check.result, check.subject, check.detail) for check in found])
    if any(check.result == MEND for check in found):
        raise click.exceptions.Exit(1)


COMMANDS = [doctor]
