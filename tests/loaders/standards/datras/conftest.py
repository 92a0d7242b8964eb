import pytest

from tests.loaders.standards.datras.exchange import exchange


@pytest.fixture
def write(tmp_path):
    def write(name="survey.csv", **records):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(exchange(**records))
        return path

    return write


@pytest.fixture
def load(pilchard, write):
    """Writes a file, loads it with the options, and gives what was printed."""

    def load(*options, exit_code=0, **records):
        return pilchard("load", "datras", write(**records), *options, exit_code=exit_code).output

    return load
