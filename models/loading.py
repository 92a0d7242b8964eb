"""The rules of loading that belong to one kind of file. A model declares them as `__loading__`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LoadRules:
    """How the rows of a kind depend on each other, and what they count."""

    whole: str = ""
    """What the rows that differ only in `parts` make up together, such as a landing."""
    parts: tuple[str, ...] = ()
    """Key columns. A whole that lacked a part would pass for complete, so its rows are rejected together."""
    absent_is_zero: bool = False
    """Whether calculations take an absent row for a zero. A rejected row is then stored with unknown values."""
    placed_by: tuple[str, ...] = ()
    """The key columns without which such a row cannot be rejected, and stops the load."""
    counted: str = "fish"
    """What the column `count` or `number` counts, for the receipt."""
    replaces_built_in: bool = False
    """Whether a file's values take the place of built-in ones with no correction."""


LENGTH_FREQUENCY = LoadRules("length frequency", ("length_cm",))
AGE_FREQUENCY = LoadRules("age frequency", ("age",))
