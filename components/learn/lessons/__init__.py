"""The seven lessons, in the order of the lecture."""

from ..slides import Lesson
from . import (
    consistency,
    figure_1,
    figure_3,
    model,
    pitfalls,
    scale_space,
    table_1,
    time_warp,
    trade_off,
)

LESSONS = [
    Lesson("The idea", [model.SLIDE, trade_off.SLIDE]),
    Lesson("Figure 1", [figure_1.SLIDE]),
    Lesson("Figure 2, Table 1", table_1.SLIDES),
    Lesson("Figure 3", [figure_3.SLIDE]),
    Lesson("Consistency", [consistency.SLIDE, time_warp.SLIDE]),
    Lesson("Scale space", [scale_space.SLIDE]),
    Lesson("Pitfalls", pitfalls.SLIDES),
]
SLIDES = {slide.key: slide for lesson in LESSONS for slide in lesson.slides}
