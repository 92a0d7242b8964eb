"""The embedded PostgreSQL server, and the programs that run it."""
