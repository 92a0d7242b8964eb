"""A workbench on a database of the test's own, and a browser tab on it."""

import threading
from contextlib import ExitStack

import pytest

from pilchard.web.server import listening


@pytest.fixture
def serve(monkeypatch):
    """Starts a workbench, and gives its address."""
    monkeypatch.setenv("PILCHARD_DEBUG", "1")
    with ExitStack() as stack:

        def start(location, **options):
            server = stack.enter_context(listening(location, **options))
            (thread := threading.Thread(target=server.run)).start()
            stack.callback(lambda: (server.stop(), thread.join()))
            return server.url

        yield start


@pytest.fixture
def address(serve, url):
    return serve(url)


@pytest.fixture
def page(browser, address):
    """A tab on the first page. A script error, a breach of the policy or a request elsewhere fails the test."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(45_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: faults.append(line.text) if "Content Security" in line.text else None)
    page.on(
        "request",
        lambda sent: faults.append(sent.url) if not sent.url.startswith((address, "data:")) else None,
    )
    page.goto(address)
    yield page
    page.close()
    assert faults == []
