"""The page's markup. It holds every slide's words; `assets/learn/deck.mjs` shows one at a time."""

import json
import re
from dataclasses import asdict
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..parts.frames import attributes
from .lessons import LESSONS, SLIDES
from .slides import Slide
from .statements import Statement

_INLINE_MATHS = re.compile(r"(?<!\$)\$([^$\n]+)\$([.,:;?])?")


def layout() -> Component:
    bar = html.Div([_contents(), html.Div(className="learn-turns")], className="learn-bar")
    return html.Div(
        [bar, *map(_section, SLIDES.values()), _stage(), _actions()],
        id="learn",
        className="learn",
        **attributes(
            data_widget="learn",
            data_controls=json.dumps({key: controls_of(s) for key, s in SLIDES.items()}),
        ),
    )


def controls_of(slide: Slide) -> list[dict[str, Any]]:
    return [asdict(one) | {"options": list(one.options.items())} for one in slide.controls]


def _contents() -> Component:
    def link(slide: Slide) -> Component:
        number = html.Span(str(list(SLIDES).index(slide.key) + 1), className="learn-number")
        named = attributes(data_goto=slide.key)
        return html.A([number, slide.claim], href=f"?lesson={slide.key}", **named)

    lessons = [
        html.Div([html.B(lesson.name), html.Div([link(slide) for slide in lesson.slides])])
        for lesson in LESSONS
    ]
    return html.Details(
        [
            html.Summary(["Contents ", html.Span(className="learn-place")]),
            html.Nav(lessons, **attributes(aria_label="Lessons")),
        ],
        className="learn-contents",
    )


def _section(slide: Slide) -> Component:
    heading = [html.P(slide.source, className="learn-source"), html.H2(slide.claim)]
    # Typesetting every slide at once would freeze the page, so the deck asks for each in turn.
    words = json.dumps(_words(slide), default=lambda component: component.to_plotly_json())
    host = html.Div(
        id=f"words-{slide.key}", className="learn-words", **attributes(data_words=words)
    )
    return html.Section(
        [*heading, host],
        className="learn-slide",
        **attributes(data_slide=slide.key),
    )


def _words(slide: Slide) -> list[Component]:
    answer = html.Details([html.Summary("Answer"), _prose(slide.answer)], className="learn-answer")
    return [
        _prose(rf"$\displaystyle {slide.formula}$", "learn-formula"),
        _prose(slide.text, "learn-text"),
        html.Div([_fold(one) for one in slide.statements], className="learn-statements"),
        html.Div([_prose(f"**Try it.** {slide.task}"), answer], className="learn-task"),
    ]


def _fold(statement: Statement) -> Component:
    sheet = html.Div(
        [html.H3(statement.title), _prose(statement.text)],
        className="learn-sheet",
        role="region",
        tabIndex=0,
        **attributes(aria_label=statement.title),
    )
    return html.Details([html.Summary(statement.name), sheet])


def _prose(text: str, className: str = "") -> Component:
    # A line may break after any formula, so its punctuation goes inside it.
    joined = _INLINE_MATHS.sub(lambda m: rf"${m[1]}\text{{{m[2]}}}$" if m[2] else m[0], text)
    return dcc.Markdown(joined, mathjax=True, className=className)


def _actions() -> Component:
    explore = html.A("Open in Explore", href="./", className="learn-explore")
    return html.Div([explore], className="learn-actions")


def _stage() -> Component:
    return html.Div(
        [
            html.Progress(className="learn-progress", **attributes(aria_label="Computing")),
            html.Dl(className="learn-readouts", **attributes(aria_live="polite")),
            html.Div(html.Div(), className="learn-figure", role="img"),
            html.Div(
                className="learn-table",
                role="region",
                tabIndex=0,
                **attributes(aria_label="Critical values"),
            ),
            html.Div(className="learn-controls"),
            html.P(className="learn-caption"),
        ],
        className="learn-stage",
    )
