"""`pilchard db`: the server, its schema, its roles and its backups."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from .context import connect, database, file_to_write
from .output import progress, records, say

if TYPE_CHECKING:
    from ..database.admin.archive import Manifest
    from ..database.server.embedded import EmbeddedServer


@click.group()
def db() -> None:
    """Manage the database and its server."""


def _embedded(doing: str) -> "EmbeddedServer":
    if (server := database().server) is None:
        raise click.ClickException(f"Pilchard {doing} only an embedded server, and this database is a URL.")
    return server


@db.command()
def url() -> None:
    """Print a URL that psql accepts, and leave the server running."""
    if database().server:
        connect()
    click.echo(database().url())


@db.command()
def start() -> None:
    """Start the embedded server. Other commands do so when they need it."""
    connect()
    say(f"The database at {database()} is running.")


@db.command()
def stop() -> None:
    """Stop the embedded server."""
    server = _embedded("stops")
    if not server.exists():
        say(f"There is no database in {server.folder}, so nothing was stopped.")
    else:
        say("The server has stopped." if server.stop() else "The server was not running.")


@db.command()
@click.option("--port", type=click.IntRange(1, 65535), help="The default is the first free port after 5432.")
@click.option("--off", is_flag=True, help="Stop listening.")
def listen(port: int | None, off: bool) -> None:
    """Let R, DBeaver or Excel on this computer reach the embedded server, with a password.

    A change restarts the server, and lasts until the next change.
    """
    from ..database.server.embedded import DATABASE, LOOPBACK

    server = _embedded("configures")
    if off and port:
        raise click.UsageError("Give --port or --off, not both.")
    if off:
        server.stop_listening()
        say("The server no longer listens on that port.")
        return
    port = server.listen(port)
    connect()
    click.echo(f"postgresql://{LOOPBACK}:{port}/{DATABASE}")
    say(f"Connect to host {LOOPBACK}, port {port}, database {DATABASE}, as a role from `pilchard db grant`.")


@db.command()
def upgrade() -> None:
    """Create the tables, or bring them up to this version of Pilchard.

    An embedded database is backed up first.
    """
    from ..database.admin import backup, migrate, plugin_migrations, versions

    with database().open() as connection:
        stored = versions.stored(connection)
        versions.refuse_newer(stored)
        is_behind = stored != versions.known()[-1] or plugin_migrations.behind(connection)
    with progress("Upgrading:") as step:
        if database().server and stored is not None and is_behind:
            backup.back_up_before(database(), "upgrade", say, step)
        migrate.upgrade(database().url(), progress=step)
    say(f"The database has schema {versions.known()[-1]}.")


@db.command("draft-migration")
@click.argument("plugin")
def draft_migration(plugin: str) -> None:
    """Print the SQL that would bring this database to a PLUGIN's models, for its next migration."""
    from ..database.admin.autogenerate import draft_for_plugin

    connect()
    click.echo(draft_for_plugin(database().url(), plugin), nl=False)


def _size(manifest: "Manifest") -> str:
    return f"{sum(table.rows for table in manifest.tables):,} rows of {len(manifest.tables)} tables"


@db.command()
@click.argument("file", type=file_to_write)
@click.option("--force", is_flag=True, help="Overwrite the file if it exists.")
def backup(file: Path, force: bool) -> None:
    """Write the whole database to one file. Others can go on working meanwhile."""
    from ..database.admin.backup import back_up

    with progress("Working:") as step:
        manifest = back_up(database(), file, overwrite=force, report=say, progress=step)
    say(f"Backed up {_size(manifest)} to {file}.")


@db.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite a database that holds data, after backing it up.")
@click.option("--no-grants", is_flag=True, help="Give no access to the roles that the backup names.")
def restore(file: Path, replace: bool, no_grants: bool) -> None:
    """Restore a backup into a new or empty database, embedded or shared."""
    from ..database.admin.restore import restore as restore_backup

    with progress("Restoring:") as step:
        manifest = restore_backup(
            database(), file.expanduser(), replace=replace, grants=not no_grants, report=say, progress=step
        )
    say(f"Restored {_size(manifest)}, as they were at {manifest.made_at}.")


def _asked_password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    if not (password := sys.stdin.readline().rstrip("\r\n")) or "\0" in password:
        raise click.ClickException("Standard input held no usable password.")
    return password


@db.command()
@click.argument("access", type=click.Choice(["analyst", "custodian"]))
@click.argument("role")
@click.option("--vessels", is_flag=True, help="Also give the vessel-level data: single landings and sets.")
@click.option("--new-password", is_flag=True, help="Give an existing role a new, random password.")
@click.option("--ask-password", is_flag=True, help="Set the password that you type, or pipe in.")
def grant(access: str, role: str, vessels: bool, new_password: bool, ask_password: bool) -> None:
    """Make ROLE an analyst, who only reads, or a custodian, who also loads and calculates.

    This takes the place of any access that the role had. A new role's password is printed, once.

    Without --vessels, the setting min_vessels withholds results that rest on few vessels: see `db min-vessels`.
    """
    from ..database.admin import roles
    from ..database.admin.min_vessels import min_vessels

    wanted, connection = roles.Grant(role, access, vessels), connect(create=True)
    chosen = _asked_password() if ask_password else None
    password = roles.grant(connection, wanted, new_password=new_password, password=chosen)
    say(f"Granted: {wanted}.")
    if password is None:
        say("The server had this role already, and its password is unchanged.")
    elif not chosen:
        say("Its password follows. It is not stored, and cannot be shown again.")
        click.echo(password)
    if not vessels and (fewest := min_vessels(connection)) > 1:
        say(f"min_vessels is {fewest}, so results that rest on fewer vessels are withheld from it.")
    elif not vessels:
        say(
            "min_vessels is 1, so it can read a result, such as a centre of gravity, that rests on one vessel. "
            "`pilchard db min-vessels 3` withholds those that rest on fewer than 3."
        )
    if access == "analyst" and (ways := roles.loopholes(connection, role)):
        say(
            f"Warning: this server still lets the role store {' and '.join(ways)}, apart from Pilchard's data. "
            "Its administrator can revoke that."
        )
    if (server := database().server) and not server.port():
        say("The role can connect after `pilchard db listen`.")


@db.command()
@click.argument("role")
def revoke(role: str) -> None:
    """Take away all of a role's access to this database, at once."""
    from ..database.admin import roles

    roles.revoke(connect(), role)
    say(f"{role} can no longer read or write this database.")


@db.command("min-vessels")
@click.argument("number", type=int, required=False)
def min_vessels_command(number: int | None) -> None:
    """Show or set the fewest vessels that a result must rest on, for roles without vessel-level data.

    It is 1 at first, which withholds nothing.
    """
    from ..database.admin.min_vessels import min_vessels, set_min_vessels

    connection = connect()
    for warning in [] if number is None else set_min_vessels(connection, number):
        say(f"Warning: {warning}")
    click.echo(min_vessels(connection))


@db.command("roles")
def list_roles() -> None:
    """List the analysts and custodians."""
    from ..database.admin import roles

    found = roles.grants(connect())
    records([vars(each) for each in found])
    if not found:
        say("Only the owner has access. See `pilchard db grant --help`.")


COMMANDS = [db]
