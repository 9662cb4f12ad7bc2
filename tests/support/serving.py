"""A real server on a loopback port of its own."""

from contextlib import contextmanager
from threading import Thread

from ledger.web.server import Server


@contextmanager
def serving(site):
    """Gives the server's address."""
    with Server(site, "127.0.0.1", 0) as server:
        thread = Thread(target=server.run)
        thread.start()
        try:
            yield server.url
        finally:
            server.stop()
            thread.join()
