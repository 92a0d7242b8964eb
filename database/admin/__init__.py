"""Administration: migrations, roles, backup and restore."""
