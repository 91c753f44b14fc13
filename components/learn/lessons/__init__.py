"""The seven lessons, in the order of the lecture."""

from . import consistency, figure_1, figure_3, pitfalls, scale_space, table_1, trade_off

LESSONS = [
    module.LESSON
    for module in (trade_off, figure_1, table_1, figure_3, consistency, scale_space, pitfalls)
]
SLIDES = {slide.key: slide for lesson in LESSONS for slide in lesson.slides}
