"""What programs ask of a release, through its public names alone.

A release's answers are recorded once, beside this file, and never again:
`python -m tests.released.questions CHECKOUT FOLDER` asks the code in CHECKOUT.
"""

import csv
import io
import json
import pickle
import re
import subprocess
import sys
import tempfile
from contextlib import chdir, contextmanager, redirect_stdout, suppress
from importlib import import_module
from os import environ
from pathlib import Path
from urllib.request import Request, urlopen

TRIMMED = "--trim-start 3 --trim-end 1"
COMMANDS = [
    "suggested.jplse",
    "decaying.jplse",
    "stacked.jplse",
    "../../plateaus/version-1.jplse",
    "run.csv --settings suggested.jplse",
    f"run.csv --signal Ca43 --transform log --segments 7 {TRIMMED} --ratio-to Ca43 --mask-spikes",
    "run.csv --transform sqrt --penalty 900 --trim-start 0.5 --trim-end 0 --unit x --min-length 1",
    f"run.csv --transform none --gamma 1e5 {TRIMMED} --weighting spacing --bootstrap 10 --seed 1",
]
IMPORTS = [
    "jplse_core.space.ScaleSpace",
    "jplse_core.fits.fit",
    "jplse_core.signal.Signal",
    "jplse_core.solver.scale_space",
    "jplse_core.readers.read",
    "jplse_core.readers.ReadError",
]
LINKS = ["example=blocks&n=32&seed=3", "example=doppler&n=16&noise=laplace&sampling=cells&snr=2"]
PAGES = ["?example=bumps&gamma=1", "?dataset=nile", "plateaus", "learn?lesson=table-1", "healthz"]


def library():
    import jplse_core as jp

    signals = jp.read("run.csv", {"decimal": "point"}, warn=False)
    y = signals["Ca43"].y
    space = jp.scale_space(y, weights=[1, 3] * (y.size // 2))
    stored = pickle.loads(Path("space.pickle").read_bytes())
    fits = [space[2], space.at(gamma=1e8), space.with_segments(7), space.suggest(), stored[1]]
    fits += [jp.fit(y, penalty=1e10), stored.suggest()]
    places = (name.rpartition(".") for name in IMPORTS)
    return {
        "imports": [getattr(import_module(module), name).__name__ for module, _, name in places],
        "signals": [[s.name, s.x_name, s.x_unit, s.missing, int(s.rows[0])] for s in signals],
        "space": [one[:5].tolist() for one in (space.penalties, space.gammas, space.rss)],
        "stored": stored.rss.tolist(),
        "fits": [[one.edges.tolist(), one.means.tolist(), one.rss] for one in fits],
    }


def printed(line):
    from app import main

    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")) as out, suppress(SystemExit):
        main(line.split())
    out.flush()
    return out.buffer.getvalue().decode("utf-8-sig")


def in_columns(document):
    """Lists of records as columns, which keeps the recorded file small."""
    return document | {
        key: {name: [row[name] for row in rows] for name in rows[0]}
        for key, rows in document.items()
        if isinstance(rows, list) and rows and isinstance(rows[0], dict)
    }


def header(text):
    return dict(enumerate(next(csv.reader(io.StringIO(text)))))


def commands():
    tables = {line: json.loads(printed(f"plateaus {line} --format json")) for line in COMMANDS}
    helps = {name: printed(f"{name} --help") for name in ("", "plateaus", "signals")}
    return {line: in_columns(table) for line, table in tables.items()} | {
        "columns": header(printed("plateaus run.csv")),
        "several": dict.fromkeys(json.loads(printed("plateaus run.csv run.csv --format json"))),
        "options": {k: dict.fromkeys(re.findall(r"--\w[\w-]+", v)) for k, v in helps.items()},
    }


@contextmanager
def server(checkout):
    command = [sys.executable, checkout / "app.py", "--no-browser", "--port", "0"]
    with tempfile.TemporaryDirectory() as cache:
        settings = environ | {"JPLSE_CACHE_DIR": cache}
        with subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield re.search(r"http://\S+", process.stdout.readline())[0]
            finally:
                process.kill()


def frames(content):
    import numpy as np

    while content:
        length = int.from_bytes(content[:4], "little")
        frame, content = json.loads(content[4 : 4 + length]), content[-(-(4 + length) // 8) * 8 :]
        for name, kind, count in frame.pop("arrays"):
            array = np.frombuffer(content, kind, count)
            frame[name], content = array[:6].tolist(), content[-(-array.nbytes // 8) * 8 :]
        yield frame


def routes(url):
    def post(path, **body):
        headers = {"Content-Type": "application/json"}
        return urlopen(Request(f"{url}api/{path}", json.dumps(body).encode(), headers)).read()

    def view(recipe):
        while True:
            status, *overview = frames(post("view", recipe=recipe, side="signal", watcher="w"))
            if status["state"] == "done":
                return overview[0] | {"info": {"n": overview[0]["info"]["n"]}}

    sent = Request(f"{url}api/uploads?name=run.csv", Path("run.csv").read_bytes(), method="PUT")
    token = json.load(urlopen(sent))["token"]
    recipe = {"source": {"kind": "upload", "token": token, "signal": "Ca43"}, "transform": "log"}
    asked = {"recipe": recipe, "side": "signal", "gamma": "0.1"}
    table = asked | {"settings": {"trim_start": 3, "trim_end": 1}}
    return {
        "view": view(recipe),
        "links": [view({"source": {"kind": "example", "query": link}}) for link in LINKS],
        "fit": list(frames(post("fit", **asked))),
        "window": list(frames(post("window", **asked, range=[10, 20]))),
        "table": json.loads(post("plateaus/table", **table))["table"]["mean"],
        "edit": json.loads(post("plateaus/edit", **table, gesture={"kind": "merge", "at": 1})),
        "exports": {
            kind: header(post("plateaus/export", **table, kind=kind).decode("utf-8-sig"))
            for kind in ("csv", "jumps", "fit", "critical")
        },
        "pages": [urlopen(url + page).status for page in PAGES],
        "cancel": json.loads(post("cancel", watcher="w")),
        "delete": json.loads(post("uploads/delete", token=token)),
    }


def answers(checkout, folder):
    with server(checkout) as url, chdir(folder):
        found = {"library": library(), "commands": commands(), "routes": routes(url)}
    return json.loads(json.dumps(found))


if __name__ == "__main__":
    checkout, folder = (Path(word).resolve() for word in sys.argv[1:])
    sys.path.insert(0, str(checkout))
    text = json.dumps(answers(checkout, folder), separators=(",", ":"))
    (folder / "answers.json").write_text(text + "\n", encoding="utf-8")
