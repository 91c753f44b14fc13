"""A client that makes the page's requests over a real connection."""

import http.client
import json
import secrets
import time
from itertools import cycle
from types import SimpleNamespace
from urllib.parse import quote, urlsplit

import numpy as np

from jplse_core import fit, scale_space
from tests.api.test_routes import unpack

PATIENCE_SECONDS = 120
# A noiseless curve this long keeps a job busy for minutes.
ENDLESS = np.arange(30_000.0) ** 1.5


class Refused(Exception):
    def __init__(self, answer):
        super().__init__(f"{answer.status}: {answer.body.decode()}")


class Visitor:
    def __init__(self, url, watcher=None):
        self.address = urlsplit(url)
        self.watcher = watcher or secrets.token_hex(8)
        self.connection = http.client.HTTPConnection(self.address.netloc, timeout=PATIENCE_SECONDS)

    def __del__(self):
        self.connection.close()

    def send(self, method, path, body=None, headers=None):
        self.connection.request(method, self.address.path + path, body, headers or {})
        answer = self.connection.getresponse()
        return SimpleNamespace(status=answer.status, headers=answer.headers, body=answer.read())

    def ask(self, method, path, body=None, headers=None):
        answer = self.send(method, path, body, headers)
        if answer.status >= 300:
            raise Refused(answer)
        return answer.body

    def post(self, path, **body):
        return self.ask("POST", path, json.dumps(body), {"Content-Type": "application/json"})

    def call(self, path, **body):
        return json.loads(self.post(path, **body))

    def wait_ready(self):
        until(lambda: self.send("GET", "healthz").status == 200)
        return self

    def upload(self, content, name="run.csv"):
        """The recipe of a new file."""
        token = json.loads(self.ask("PUT", f"api/uploads?name={quote(name)}", content))["token"]
        return {"source": {"kind": "upload", "token": token}, "transform": "none"}

    def delete(self, recipe):
        self.post("api/uploads/delete", token=recipe["source"]["token"])

    def poll(self, recipe, side="signal", fits=0):
        """The job's status, with the overview if there is one yet."""
        answer = self.post("api/view", recipe=recipe, side=side, watcher=self.watcher, fits=fits)
        status, *overview = unpack(answer)
        return SimpleNamespace(**status, overview=overview[0] if overview else None)

    def view(self, recipe, side="signal"):
        """The finished overview. The server paces the polls."""
        deadline, fits = time.monotonic() + PATIENCE_SECONDS, 0
        while (status := self.poll(recipe, side, fits)).state != "done":
            fits = status.overview["info"]["fits"] if status.overview else fits
            assert time.monotonic() < deadline, "the job never ended"
        return status.overview

    def cancel(self):
        self.post("api/cancel", watcher=self.watcher)


class Balanced(Visitor):
    """A tab behind a balancer that never sends two requests in a row to the same replica."""

    def __init__(self, urls):
        super().__init__(urls[0])
        self._turns = cycle([Visitor(url) for url in urls])

    def send(self, *request, **named):
        return next(self._turns).send(*request, **named)


def until(condition):
    """The first true value of `condition`, for what another process brings about."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def example(**settings):
    query = "&".join(f"{name}={value}" for name, value in settings.items())
    return {"source": {"kind": "example", "query": query}, "transform": "none"}


def steps(seed, n=200):
    """Noisy steps that survive the trip through text."""
    rng = np.random.default_rng(seed)
    return np.round(5 * rng.standard_normal(6)[np.arange(n) * 6 // n] + rng.standard_normal(n), 4)


def as_csv(values, channel="level"):
    return "\n".join([channel, *map(repr, values.tolist()), ""]).encode()


def is_fit_of(overview, values):
    """Whether an overview has the critical values of `values`: all, or those above its floor."""
    gammas = scale_space(values).gammas
    return np.array_equal(overview["gammas"], gammas[gammas > overview["floor"]])


def is_start_of(overview, values):
    """Like `is_fit_of`, for a signal whose whole scale space would take too long."""
    lowest = [*overview["gammas"], overview["floor"]][-2:]  # of the two finest fits
    counts = [len(fit(values, gamma=gamma * (1 + 1e-10)).means) for gamma in lowest]
    return counts == overview["counts"][-2:].tolist()
