"""The side bar's top. `assets/parts/signal-panel.mjs` fills it, with the menus given here."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from jplse_core.examples.datasets import DATASETS
from jplse_core.examples.draws import DRAWN, EXAMPLES, NOISES, SAMPLINGS
from jplse_core.preparation.trace import WEIGHTINGS
from jplse_core.preparation.transforms import TRANSFORMS

from .frames import attributes


def layout() -> Component:
    named = attributes(data_widget="signal-panel", data_menus=json.dumps(menus()))
    return html.Div(className="panel", **named)


def menus() -> dict[str, Any]:
    sources = [(f"example:{key}", one.label, one.description) for key, one in EXAMPLES.items()]
    sources += [(f"example:{DRAWN}", "Draw your own…", "Your own true signal, with noise added.")]
    sources += [(f"dataset:{key}", one.title, one.credit) for key, one in DATASETS.items()]
    return {
        "sources": sources,
        "noises": [(key, noise.label) for key, noise in NOISES.items()],
        "samplings": list(SAMPLINGS.items()),
        "transforms": list(TRANSFORMS.items()),
        "weightings": list(WEIGHTINGS.items()),
    }
