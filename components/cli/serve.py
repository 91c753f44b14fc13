"""`jplse [FILE]`: serve the dashboard."""

import argparse
import gc
import signal
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from jplse_core.errors import UserError

from ..server.head_start import HeadStart
from ..server.listener import start
from ..server.settings import ServerSettings
from . import COMMANDS

DEFAULT_PORT = 8050
LOOPBACK = ("127.0.0.1", "::1", "localhost")
# A server on every address of the machine is opened there by way of loopback.
OWN_SIDE_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}
# Compiling slows every request, so what the first page does not need waits until that is shown.
FIRST_PAGE_SECONDS = 5


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    try:
        with _listen(arguments.host, arguments.port) as listener:
            _serve(listener, arguments)
    except (UserError, OSError) as error:
        print(f"jplse: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  jplse {name:<9} {summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="jplse",
        description="Explore every optimal step fit of a signal in your browser.",
        epilog=f"other commands (each has its own --help):\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a file to open")
    parser.add_argument("--host", default="127.0.0.1", help="default: this computer only")
    parser.add_argument("--port", type=int, help=f"default: {DEFAULT_PORT}, or any free port")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family)
    except (OSError, OverflowError) as error:
        if port is None:
            return _listen(host, 0)
        raise OSError(
            f"cannot listen on {host}, port {port} ({error}). Choose another --port or --host."
        ) from error


def _serve(listener: socket.socket, arguments: argparse.Namespace) -> None:
    settings = _settings(arguments.host)
    if arguments.file and arguments.file.is_dir():
        raise UserError(
            f"{arguments.file} is a folder. Start jplse without it and drop it on the page, "
            "or give it to jplse plateaus."
        )
    if arguments.file and not arguments.file.is_file():
        raise UserError(f"there is no file {arguments.file}. See jplse --help.")
    host = OWN_SIDE_OF.get(arguments.host, arguments.host)
    host = f"[{host}]" if ":" in host else host
    place = f"{listener.getsockname()[1]}{settings.prefix}"
    url = f"http://{host}:{place}"
    # The socket already listens, so the browser can start while the slow imports run.
    if not arguments.no_browser:
        page = "plateaus" if arguments.file and arguments.file.suffix == ".jplse" else ""
        threading.Thread(target=webbrowser.open, args=(url + page,), daemon=True).start()

    gc.disable()  # start-up makes many objects and no garbage
    head_start = HeadStart(settings.prefix)
    serving = start(head_start, listener, settings)
    from ..api.services import Services
    from ..shell.application import create_app

    # As a container's first process, Python would ignore the request to stop.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    services = Services(settings)
    try:
        app = create_app(services, arguments.file)
        gc.freeze()
        gc.enable()
        head_start.open(app.server)
        threading.Thread(target=_compile_the_rest, args=(services.jobs.ready,), daemon=True).start()
        print(f"jplse is at {url} (Ctrl-C stops it)", flush=True)
        if arguments.host in OWN_SIDE_OF:
            print(f"From other computers, it is at http://{socket.gethostname()}:{place}")
        if arguments.host not in LOOPBACK:
            seen = "the file, too" if arguments.file else "it"
            print(f"There is no login: all who can reach this port can open {seen}.", flush=True)
        with suppress(KeyboardInterrupt):
            while serving.is_alive():
                time.sleep(1)  # on Windows, Ctrl-C would not end a join
    finally:
        services.backend.close()


def _compile_the_rest(ready: threading.Event) -> None:
    from ..server import warm_up

    ready.wait()
    time.sleep(FIRST_PAGE_SECONDS)
    warm_up.for_the_rest()


def _settings(host: str) -> ServerSettings:
    """A server that others can reach also answers to its machine's name."""
    settings = ServerSettings.from_environment()
    if host in LOOPBACK:
        return settings
    machine = socket.gethostname().lower()
    names = (host.lower(), machine, f"{machine}.local")
    return replace(settings, allowed_hosts=settings.allowed_hosts + names)
