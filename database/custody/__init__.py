"""Looking after stored rows: their history, their files, exclusions and undoing a load."""
