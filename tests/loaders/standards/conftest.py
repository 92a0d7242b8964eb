import pytest


@pytest.fixture
def url(new_database, template_url):
    """An empty database: a standard file brings its own surveys and samples."""
    return new_database(template_url)


@pytest.fixture
def load_text(pilchard, tmp_path):
    """Writes a file whose name says nothing, loads it with the options, and gives what was printed."""

    def load(text, *options, exit_code=0):
        (path := tmp_path / "download").write_text(text if isinstance(text, str) else "\n".join(text))
        return pilchard("load", path, *options, exit_code=exit_code).output

    return load
