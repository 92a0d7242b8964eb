"""Pilchard: a PostgreSQL data system for sardine and anchovy science."""

import sys

from ._aliases import MovedModules

sys.meta_path.append(MovedModules())
