"""`chalkline serve`: the web server, and the worker that it looks after."""

import errno
import gc
import ipaddress
import socket
import sqlite3
import threading
import time
import webbrowser
from contextlib import ExitStack, closing, suppress

import waitress
from django.conf import settings
from django.db import connection
from django.utils import translation

from school.hosting.environment import bracketed
from school.hosting.errors import HostingError
from school.hosting.processes import treat_endings_as_ctrl_c, warming_up
from school.hosting.startup import load_django, migrate
from school.hosting.worker import KeptWorker
from solver import language, limits
from solver.language import _


def serve(host: str, port: int, *, demo: bool, browser: bool) -> None:
    """Run until interrupted, then end every process that was started."""
    treat_endings_as_ctrl_c()
    with suppress(KeyboardInterrupt), ExitStack() as running:
        listener = _listen(host, port)
        of_terminal = language.current()
        load_django()
        translation.activate(of_terminal)  # in this thread alone
        _allow_hosts(host, listener)
        migrate()
        worker = None
        if not settings.REDIS_URL:
            _discard_damaged_queue()
            worker = running.enter_context(KeptWorker())
            running.enter_context(warming_up())
        if demo:
            _load_demo()
        web = _start_web(listener)
        _start_chores()
        link = _announce(settings.PUBLIC_URL or _local_url(host, listener))
        connection.close()
        gc.freeze()  # or a full collection, now and then, walks all of Django during a request
        if browser:
            # Some browsers do not hand control back until they are closed.
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        while web.is_alive():
            time.sleep(0.5)
            if worker:
                worker.look_after()
        raise HostingError(_("The web server has stopped by itself."))
    print(_("Chalkline has stopped."), flush=True)


def _discard_damaged_queue() -> None:
    """Nothing is lost with it: the task of a waiting run is published again."""
    path = settings.DATA_DIR / "broker.sqlite3"
    try:
        with closing(sqlite3.connect(path)) as queue:
            sound = queue.execute("PRAGMA quick_check").fetchone() == ("ok",)
    except sqlite3.OperationalError:
        return  # out of reach for now, which is no damage
    except sqlite3.DatabaseError:
        sound = False
    if not sound:
        path.unlink()


def _start_chores() -> None:
    from school.backups.automatic import keep_daily_backups  # both need Django to be loaded
    from school.hosting.watch import keep_watch

    keep_watch()
    keep_daily_backups()


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            text = _(
                "Port {port} is in use. If Chalkline is running already, open {url} in your "
                "browser. If not, choose another port, for example with --port {other}"
            )
            url = f"http://{bracketed(host)}:{port}/"
            raise HostingError(text.format(port=port, url=url, other=port % 65535 + 1)) from error
        cause = getattr(error, "strerror", None) or error
        text = _("Cannot listen on {host}, port {port}: {cause}. Check --host and --port.")
        raise HostingError(text.format(host=host, port=port, cause=cause)) from error


def _allow_hosts(host: str, listener: socket.socket) -> None:
    """A server opened to the network with no address given may be known by any name."""
    private = ipaddress.ip_address(listener.getsockname()[0]).is_loopback
    settings.ALLOWED_HOSTS.append(bracketed(host) if private or settings.PUBLIC_URL else "*")


def _local_url(host: str, listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, host)
    return f"http://{bracketed(reachable)}:{port}"


def _load_demo() -> None:
    from school.demo_school import load_demo  # models can be imported only once Django is loaded

    load_demo()


def _start_web(listener: socket.socket) -> threading.Thread:
    from school.wsgi import application

    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=8,
        ident="Chalkline",
        max_request_body_size=limits.REQUEST.most,
        # Behind a proxy that speaks HTTPS, this spares us from trusting forwarded headers.
        url_scheme="https" if settings.PUBLIC_URL.startswith("https:") else "http",
    )
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    return thread


def _announce(url: str) -> str:
    """Say where Chalkline is, and return the link to start from."""
    from school.hosting.accounts import setup_path

    lines = [
        _("Chalkline is running at {url}").format(url=f"{url}/"),
        _("Its data is in {folder}").format(folder=settings.DATA_DIR),
    ]
    if settings.REDIS_URL:
        lines.append(_("REDIS_URL is set, so start at least one `chalkline worker` as well."))
    path = setup_path()
    if path:
        lines += ["", _("Create the first admin with this link. It works once:"), url + path, ""]
    print(*lines, _("Press Ctrl-C to stop."), sep="\n", flush=True)
    return url + (path or "/")
