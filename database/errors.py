"""The error and the warning that are messages for the user, and not bugs."""


class PilchardError(Exception):
    """A refusal. Its text says what is wrong and what to do about it."""


class PilchardWarning(UserWarning):
    """Something unlikely in a load or a run. It is also stored in the database."""
