"""The page's markup. It holds every slide's words; `assets/learn/deck.mjs` shows one at a time."""

import json
from dataclasses import asdict

from dash import dcc, html
from dash.development.base_component import Component

from ..parts.frames import attributes
from .lessons import LESSONS, SLIDES
from .slides import Lesson, Slide


def layout() -> Component:
    controls = {
        key: [
            asdict(control) | {"options": list(control.options.items())} for control in s.controls
        ]
        for key, s in SLIDES.items()
    }
    slides = [_words(lesson, slide) for lesson in LESSONS for slide in lesson.slides]
    return html.Div(
        [_contents(), *slides, _stage(), _actions()],
        id="learn",
        className="learn",
        **attributes(data_widget="learn", data_controls=json.dumps(controls)),
    )


def _link(slide: Slide, *label: Component | str, **named: str) -> Component:
    return html.A(list(label), href=f"?lesson={slide.key}", **attributes(**named))


def _contents() -> Component:
    lessons = [
        _link(
            lesson.slides[0],
            html.Span(str(number), className="learn-number"),
            html.Span(lesson.name, className="learn-name"),
            data_slides=" ".join(slide.key for slide in lesson.slides),
        )
        for number, lesson in enumerate(LESSONS, 1)
    ]
    return html.Nav(
        [html.Div(lessons, className="learn-lessons"), html.Div(className="learn-turns")],
        className="learn-contents",
        **attributes(aria_label="Lessons"),
    )


def _words(lesson: Lesson, slide: Slide) -> Component:
    parts = [_link(part, part.name, data_slides=part.key) for part in lesson.slides]
    heading = [
        html.P(slide.source, className="learn-source"),
        html.Div(parts if len(parts) > 1 else [], className="learn-parts"),
        html.H2(slide.claim),
    ]
    text = [
        dcc.Markdown(rf"$\displaystyle {slide.formula}$", mathjax=True, className="learn-formula"),
        dcc.Markdown(slide.text.replace(" log ", "\N{NBSP}log\N{NBSP}"), className="learn-text"),
        dcc.Markdown(f"**Try it.** {slide.task}", className="learn-task"),
    ]
    return html.Section(
        [html.Div(heading, className="learn-heading"), html.Div(text, className="learn-words")],
        className="learn-slide",
        **attributes(data_slide=slide.key),
    )


def _actions() -> Component:
    actions = [
        html.A("Open in Explore", href="./", className="learn-explore"),
    ]
    return html.Div(actions, className="learn-actions")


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
