"""`pilchard serve`."""

import contextlib
import signal

import click

from .context import opened
from .output import say


@click.command()
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="The port. The default is any free one."
)
@click.option("--no-browser", is_flag=True, help="Print the address, but open no browser.")
def serve(port: int, no_browser: bool) -> None:
    """Open the workbench in a browser, to load, calculate and read without commands.

    It prints its address, and runs until it is stopped. Only this machine can reach it.
    """
    import threading
    import webbrowser

    from ..web.server import listening

    opened().close()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        listening(click.get_current_context().find_root().obj, port) as server,
        contextlib.suppress(KeyboardInterrupt),
    ):
        click.echo(server.url)
        say("The workbench is running. Keep its address to yourself, and press Ctrl+C to stop it.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        server.run()


COMMANDS = [serve]
