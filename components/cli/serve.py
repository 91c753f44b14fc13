"""`jplse [FILE]`: serve the dashboard."""

import argparse
import logging
import socket
import sys
import threading
import webbrowser
from pathlib import Path

from ..server.settings import Settings
from . import COMMANDS

DEFAULT_PORT = 8050
# A tab that waits for a job holds a thread for a moment, so a class needs many.
REQUEST_THREADS = 48


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    try:
        with _listen(arguments.host, arguments.port) as listener:
            _serve(listener, arguments)
    except (OSError, ValueError) as error:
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
            f"cannot listen on {host}, port {port} ({error}). Choose another with --port."
        ) from error


def _serve(listener: socket.socket, arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    if arguments.file and not arguments.file.is_file():
        raise ValueError(f"there is no file {arguments.file}. See jplse --help.")
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(arguments.host, arguments.host)
    host = f"[{host}]" if ":" in host else host
    url = f"http://{host}:{listener.getsockname()[1]}{settings.prefix}"
    # The socket already listens, so the browser can start while the slow imports run.
    if not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    import waitress

    from ..api.services import Services
    from ..shell import create_app

    services = Services(settings)
    app = create_app(services, arguments.file)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    print(f"jplse is at {url} (Ctrl-C stops it)", flush=True)
    try:
        waitress.serve(
            app.server,
            sockets=[listener],
            threads=REQUEST_THREADS,
            max_request_body_size=settings.upload_bytes,
            _quiet=True,
        )
    finally:
        services.jobs.close()
