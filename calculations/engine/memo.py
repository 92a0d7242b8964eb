"""The answers to the queries of one refresh, so that calculations with the same inputs read them once."""

from collections.abc import Callable

import pyarrow as pa


class Memo:
    """Keeps answers until they fill `most_bytes`. An answer holds for as long as the inputs' revision does."""

    def __init__(self, most_bytes: int = 300_000_000) -> None:
        self._free_bytes = most_bytes
        self._answers: dict[tuple[int, str], pa.Table] = {}

    def answer(self, revision: int, query: str, ask: Callable[[str], pa.Table]) -> pa.Table:
        if (found := self._answers.get((revision, query))) is None:
            found = ask(query)
            if found.nbytes < self._free_bytes:
                self._answers[revision, query] = found
                self._free_bytes -= found.nbytes
        return found
