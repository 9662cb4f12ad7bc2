"""Listening on a port. The socket is opened first, so that a fault has a plain message."""

import gc
import os
import signal
import socket
import threading
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path
from typing import Self

import uvicorn

from domain.errors import LedgerError
from domain.messages import Message
from ledger.application.invoicing import prepare_printing
from ledger.i18n.language import catalogue
from ledger.web.app import build_app
from ledger.web.rendering import compile_templates
from ledger.web.site import Site


class Server:
    """A site on an open port."""

    def __init__(
        self, site: Site, host: str, port: int, cert: Path | None = None, key: Path | None = None
    ) -> None:
        config = uvicorn.Config(
            build_app(site),
            log_level="warning",
            access_log=False,  # URLs hold customers' names, and the sign-in link
            server_header=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=5,
            ssl_certfile=cert,
            ssl_keyfile=key,
        )
        try:
            config.load()
        except OSError as error:
            raise LedgerError(
                Message(
                    "bad_certificate",
                    "The certificate {file} or its key cannot be used: {cause}. Give both as PEM "
                    "files.",
                    file=str(cert),
                    cause=error.strerror,
                )
            ) from None
        self._server, self._socket = uvicorn.Server(config), _listen(host, port)
        _warm_up(site)
        bound, port = self._socket.getsockname()[:2]
        address = ip_address(bound)
        self.exposed = not address.is_loopback
        shown = "localhost" if address.is_unspecified else f"[{host}]" if ":" in host else host
        self.url = f"{'https' if cert else 'http'}://{shown}:{port}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def run(self) -> None:
        """Serves until Ctrl-C, SIGTERM or `stop`."""
        if threading.current_thread() is threading.main_thread():
            # uvicorn raises the signal again once it has stopped, and the ledger must still close.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            gc.freeze()  # or a full collection of all the loaded code stalls the odd page
        with suppress(KeyboardInterrupt):
            self._server.run([self._socket])

    def stop(self) -> None:
        """Makes `run` return, from another thread."""
        self._server.should_exit = True


def _warm_up(site: Site) -> None:
    """So that the first visitor waits no longer than the second."""
    compile_templates()
    catalogue()
    prepare_printing()
    with suppress(LedgerError):  # a damaged ledger must still be served, to be verified
        site.ledger.overview()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else str(getattr(error, "strerror", error))
        raise LedgerError(
            Message(
                "cannot_listen",
                "Cannot listen on {host}, port {port}: {cause}. Choose another --port or --host.",
                host=host,
                port=port,
                cause=cause,
            )
        ) from None
    # asyncio sets this only on sockets of its own making. Without it, answers lag by 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
