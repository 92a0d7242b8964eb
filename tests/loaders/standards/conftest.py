import pytest


@pytest.fixture
def url(new_database, template_url):
    """An empty database: a standard file brings its own surveys and samples."""
    return new_database(template_url)
