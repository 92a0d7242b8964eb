"""Custodians and analysts: who they are, and making and removing them."""

import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from psycopg import sql

from ..driver import Connection
from ..errors import PilchardError
from ..statements import rows, scalar

ACCESSES = ("analyst", "custodian")


@dataclass(frozen=True)
class Grant:
    """A role's access to this database."""

    role: str
    access: str
    vessels: bool = False

    def __str__(self) -> str:
        return f"{self.role} ({self.access}{', with vessel-level data' * self.vessels})"


def grants(connection: Connection) -> list[Grant]:
    found = rows(
        connection,
        """SELECT rolname AS role, bool_or(proname = 'vessel_access') AS vessels,
                  CASE WHEN bool_or(proname = 'custodian_access') THEN 'custodian' ELSE 'analyst' END AS access
           FROM pg_proc, aclexplode(proacl) JOIN pg_roles r ON r.oid = grantee
           WHERE pronamespace = to_regnamespace('audit') AND grantee <> proowner
             AND proname IN ('analyst_access', 'custodian_access', 'vessel_access')
           GROUP BY rolname ORDER BY rolname""",
    )
    return [Grant(**row) for row in found]


def act_as_owner(connection: Connection) -> None:
    """For the rest of the transaction, makes the owner of Pilchard's tables the current role, alone in its work."""
    connection.execute("SELECT pg_advisory_xact_lock(hashtext('pilchard migration'))")
    query = """SELECT pg_get_userbyid(relowner), pg_has_role(relowner, 'MEMBER') FROM pg_class
               WHERE oid = to_regclass('public.alembic_version')"""
    for owner, allowed in connection.execute(query).fetchall():
        if not allowed:
            raise PilchardError(f"Only the database's owner, the role {owner}, may do this.")
        connection.execute("SELECT set_config('role', %s, true)", [owner])


@contextmanager
def _as_owner(connection: Connection) -> Iterator[None]:
    with connection.transaction():
        act_as_owner(connection)
        yield
        connection.execute("SET LOCAL ROLE NONE")


def _exists(connection: Connection, role: str) -> bool:
    return scalar(connection, "SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = %s)", [role])


def _may_create_roles(connection: Connection) -> bool:
    return scalar(connection, "SELECT rolsuper OR rolcreaterole FROM pg_roles WHERE rolname = current_user")


def _is_too_strong(connection: Connection, role: str) -> bool:
    """Whether the role has, or can take, rights that make Pilchard's limits meaningless."""
    return scalar(
        connection,
        """SELECT EXISTS (
               SELECT FROM pg_roles WHERE pg_has_role(%s, oid, 'MEMBER') AND (
                   rolsuper OR rolcreaterole OR rolbypassrls OR rolreplication
                   OR rolname ~ '^pg_(read|write|execute)_(all_data|server_)|^pg_database_owner$'
                   OR oid = (SELECT nspowner FROM pg_namespace WHERE nspname = 'audit')))""",
        [role],
    )


def grant(
    connection: Connection, wanted: Grant, *, new_password: bool = False, password: str | None = None
) -> str | None:
    """Gives a role this access in place of any that it had. Returns its password, if one was set.

    A role that the server lacks is made, with a random password unless one is given.
    """
    from . import privileges

    if wanted.access not in ACCESSES:
        raise PilchardError(f"The access must be {' or '.join(ACCESSES)}.")
    if not re.fullmatch(r"(?!pg_|public$|none$)\w[\w.@-]*", wanted.role) or len(wanted.role.encode()) > 63:
        raise PilchardError(
            "A role's name takes up to 63 letters, digits and the signs _ . @ -. "
            "It cannot be public or none, or begin with pg_."
        )
    with connection.transaction():
        with _as_owner(connection):
            exists = _exists(connection, wanted.role)
        if exists and _is_too_strong(connection, wanted.role):
            raise PilchardError(
                f"The role {wanted.role} has an owner's or an administrator's rights, so PostgreSQL could not "
                "hold it to this access. Choose another name."
            )
        if password or new_password or not exists:
            password = password or secrets.token_urlsafe(18)
            _set_login(connection, wanted.role, password, exists)
        with _as_owner(connection):
            privileges.give(connection, wanted.role, wanted.access, wanted.vessels)
    return password


def _set_login(connection: Connection, role: str, password: str, exists: bool) -> None:
    if not _may_create_roles(connection):
        raise PilchardError(
            f"Your role lacks CREATEROLE, so it cannot make {role} or set its password. "
            "Ask the server's administrator to do that, and then grant the access."
        )
    # Only the verifier travels, so no server log can hold the password.
    verifier = connection.pgconn.encrypt_password(password.encode(), role.encode(), b"scram-sha-256").decode()
    statement = sql.SQL("ALTER ROLE {} LOGIN PASSWORD {}" if exists else "CREATE ROLE {} LOGIN PASSWORD {}")
    connection.execute(statement.format(sql.Identifier(role), verifier))


def revoke(connection: Connection, role: str) -> None:
    """Takes all access to this database from a role, in its open sessions too. The role itself stays."""
    from . import privileges

    with _as_owner(connection):
        if role not in [found.role for found in grants(connection)]:
            raise PilchardError(
                f"{role!r} has no access to revoke. `pilchard db roles` lists those who have."
            )
        privileges.take_away(connection, role)


def loopholes(connection: Connection, role: str) -> list[str]:
    """Ways for an analyst to store data outside Pilchard's tables, which only an administrator can close."""
    found = connection.execute(
        """SELECT has_function_privilege(%(role)s, 'lo_create(oid)', 'EXECUTE'),
                  has_database_privilege(%(role)s, current_database(), 'TEMPORARY'),
                  EXISTS (SELECT FROM pg_namespace
                          WHERE nspname !~ '^pg_' AND has_schema_privilege(%(role)s, oid, 'CREATE'))""",
        {"role": role},
    ).fetchall()[0]
    ways = ("large objects", "temporary tables", "tables of its own")
    return [way for way, is_open in zip(ways, found, strict=True) if is_open]


def reapply(connection: Connection, wanted: Iterable[Grant]) -> list[str]:
    """Gives the roles their privileges on the tables as they now are, and says what became of each."""
    from . import privileges

    connection.execute("CALL audit.lock_down()")
    notes = []
    for each in wanted:
        note = f"Granted: {each}."
        if not _exists(connection, each.role):
            if not _may_create_roles(connection):
                notes.append(f"Not granted: {each}. The server lacks the role, and yours cannot make it.")
                continue
            connection.execute(sql.SQL("CREATE ROLE {} NOLOGIN").format(sql.Identifier(each.role)))
            command = (
                f"pilchard db grant {each.access} {each.role}{' --vessels' * each.vessels} --new-password"
            )
            note += f" It is new on this server, and can log in after `{command}`."
        elif _is_too_strong(connection, each.role):
            notes.append(f"Not granted: {each}. Here that role has an owner's or an administrator's rights.")
            continue
        privileges.give(connection, each.role, each.access, each.vessels)
        notes.append(note)
    return notes
