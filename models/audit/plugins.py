"""The migrations that plug-ins have applied."""

import datetime

from sqlalchemy.orm import Mapped

from ..columns import column, key
from .provenance import Audit, now


class PluginMigration(Audit):
    """A plug-in's migration. Its SQL is kept, so that a backup can be restored without the plug-in."""

    __tablename__ = "plugin_migrations"

    plugin: Mapped[str] = key("Name of the plug-in.")
    version: Mapped[str] = key("The migration's version within the plug-in.")
    script: Mapped[str] = column("The SQL that was run.")
    applied_at: Mapped[datetime.datetime] = now("When it was run.")
