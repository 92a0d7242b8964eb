"""The project file, pilchard.toml: reading it, bringing a database to it, and suggesting its calculations."""
