"""The tables in `audit`: files, loads, changes, stored calculations and runs."""
