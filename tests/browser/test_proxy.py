"""The pages under a URL prefix, behind a proxy that sends each request to the next replica."""

import http.client
import threading
from contextlib import ExitStack, closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import cycle
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import serve
from tests.browser.gestures import chosen
from tests.server.conftest import redis_server  # noqa: F401

PREFIX = "/tools/jplse/"
NAME = "<img src=x onerror=alert(1)> %{y}.csv"


class Forwarder(BaseHTTPRequestHandler):
    """Like many proxies, it replaces the Host header."""

    def forward(self):
        self.server.paths.append(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        replica = http.client.HTTPConnection("127.0.0.1", next(self.server.ports), timeout=120)
        with closing(replica), suppress(ConnectionError):  # a page may abort a request
            replica.request(self.command, self.path, body, headers)
            answer = replica.getresponse()
            self.send_response_only(answer.status)
            for header in answer.getheaders():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(answer.read())

    do_GET = do_POST = do_PUT = forward


@pytest.fixture
def proxy(redis_server, tmp_path):  # noqa: F811
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarder) as front, ExitStack() as stack:
        front.socket.listen(128)
        host = f"127.0.0.1:{front.server_port}"
        settings = {"prefix": PREFIX, "allowed_hosts": host, "redis_url": redis_server.url}
        replicas = [stack.enter_context(serve(tmp_path / name, **settings)) for name in "ab"]
        front.ports, front.paths = cycle(replica.port for replica in replicas), []
        threading.Thread(target=front.serve_forever).start()
        yield SimpleNamespace(url=f"http://{host}{PREFIX}", paths=front.paths)
        front.shutdown()


def test_all_pages_work_when_any_replica_answers_any_request(proxy, visit):
    page = visit("?n=64", at=proxy)
    content = b"level\n" + b"1\n1.1\n" * 20 + b"9\n9.1\n" * 20
    page.locator("input[type=file]").first.set_input_files(
        {"name": NAME, "mimeType": "text/csv", "buffer": content}
    )
    expect(chosen(page, "signal-source")).to_contain_text(NAME)
    expect(page.locator("#segments-noisy")).to_have_text("2")

    for title, route in (("Plateaus", "api/plateaus"), ("Learn", "api/learn")):
        with page.expect_response(lambda answer, route=route: route in answer.url) as answer:
            page.get_by_role("link", name=title, exact=True).click()
        assert (answer.value.status, page.locator("img[src=x]").count()) == (200, 0)
    page.close()
    assert [path for path in proxy.paths if not path.startswith(PREFIX)] == []
