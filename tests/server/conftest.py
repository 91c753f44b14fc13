import os
import shutil
import socket
import subprocess
from contextlib import suppress

import pytest

from components.api.services import Services
from components.server.settings import ServerSettings
from components.shell.application import create_app
from tests.server.visitor import until


@pytest.fixture
def site(tmp_path):
    """Builds an app in this process, from settings. It has `.services` and a test `.client`."""
    built = []

    def build(**settings):
        services = Services(ServerSettings(**{"cache_dir": tmp_path / "cache"} | settings))
        app = create_app(services)
        app.services, app.client = services, app.server.test_client()
        built.append(services)
        return app

    yield build
    for services in built:
        services.backend.close()


class RedisServer:
    """A real redis-server on a free loopback port, which can be stopped and started again."""

    def __init__(self, folder):
        import redis

        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self.url = f"redis://127.0.0.1:{port}"
        self.client = redis.Redis.from_url(self.url, retry=None)
        options = {"bind": "127.0.0.1", "port": port, "dir": folder, "save": ""}
        options |= {"maxmemory": "500mb", "maxmemory-policy": "allkeys-lru"}
        self._command = ["redis-server"]
        for name, value in options.items():
            self._command += [f"--{name}", str(value)]

    def start(self):
        self.process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL)
        until(self._answers)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        import redis

        assert self.process.poll() is None, "redis-server did not start"
        with suppress(redis.RedisError):
            return self.client.ping()
        return False


@pytest.fixture(scope="module")
def redis_server(tmp_path_factory):
    try:
        import redis  # noqa: F401
    except ImportError:
        missing = "the redis package"
    else:
        missing = None if shutil.which("redis-server") else "redis-server"
    if missing:
        give_up = pytest.fail if os.environ.get("JPLSE_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up(f"REDIS TESTS DID NOT RUN: install {missing}.")
    server = RedisServer(tmp_path_factory.mktemp("redis"))
    server.start()
    yield server
    server.stop()
