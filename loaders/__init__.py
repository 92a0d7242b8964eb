"""Files to checked rows, with their provenance.

from pilchard.database.connection import Database
from pilchard.loaders import load

with Database("my-database").connect() as connection:
    report = load(connection, "survey-2019")
    report = load(connection, "bio.xlsx", "fish", constants={"survey": "S19"}, form={"sheet": "Fish"})
"""

from .options import FileReport, Options, Report
from .pipeline import load
from .problems import Problem, Refused
from .receipt import Counts, Receipt

__all__ = ["Counts", "FileReport", "Options", "Problem", "Receipt", "Refused", "Report", "load"]
