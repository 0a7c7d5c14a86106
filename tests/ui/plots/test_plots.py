import math
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QByteArray
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from core.report.drawing.scales import ranges, ticks
from core.report.drawing.svg import to_svg
from core.report.figure import (
    Axis,
    AxisRow,
    Band,
    ErrorBars,
    Figure,
    HeatMap,
    Line,
    Points,
    Region,
    Rule,
    Text,
)
from ui.plots.export import to_image
from ui.plots.widget import Plot
from ui.theme import DARK, LIGHT, themes

NAME = "<b>HER2−</b> & co"
# The upper right quarter is filled.
QUARTER = Figure(
    NAME,
    Axis("x", low=0.1, high=10, log=True),
    Axis("y", low=0, high=2),
    [Region([1, math.inf, math.inf, 1], [1, 1, math.inf, math.inf], opacity=1, label=NAME)],
)


def every_mark(x, y):
    return [
        Line(x, y, steps=True, symbol="cross", label="Line"),
        Points(x, y, label="Points"),
        Band(x, y, y, label="Band"),
        Region(x, y),
        ErrorBars(x, y, y, label="Bars"),
        Rule(y=1.0, text=NAME),
        Text(1.0, 1.0, NAME),
    ]


def assert_quarter(image):
    def colour(x, y):
        return image.pixelColor(int(x * image.width()), int(y * image.height())).name()

    assert colour(0.83, 0.27) == LIGHT.series[0]
    assert LIGHT.series[0] not in {colour(0.27, 0.27), colour(0.83, 0.73), colour(0.995, 0.27)}


def test_png_and_svg_show_the_same_picture():
    assert_quarter(to_image(QUARTER))
    image = QImage(640, 380, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(to_svg(QUARTER).encode())).render(painter)
    assert_quarter(image)


def test_names_stay_text_in_svg():
    root = ElementTree.fromstring(to_svg(QUARTER))
    texts = [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]
    assert "".join(texts).count(NAME) == 2 and {"0.1", "1", "10"} <= set(texts)


def test_a_heat_map_has_its_first_row_at_the_bottom():
    values = np.array([[0.0, 1.0], [0.0, 0.0]])
    image = to_image(Figure("", Axis(), Axis(), [HeatMap([0, 1], [0, 1], values)]), 400, 400, 1)
    assert image.pixelColor(330, 300).name() == LIGHT.heat[-1]
    assert image.pixelColor(330, 70).name() == image.pixelColor(90, 300).name() == LIGHT.heat[0]


@pytest.mark.parametrize("values", [[], [1.0], [math.nan] * 2, [-math.inf, 0.0, math.inf], [1e-300, 1e300]])
@pytest.mark.parametrize("log", [False, True])
def test_awkward_data_still_draw(values, log):
    rows = [AxisRow(NAME, values, ["1"] * len(values))]
    figure = Figure("Title", Axis(log=log), Axis(log=log), every_mark(values, values), rows)
    assert not to_image(figure, scale=1).isNull()
    svg = to_svg(figure)
    assert "Bars" in svg and "nan" not in svg


def test_ranges_and_ticks():
    figure = Figure("", Axis(low=0), Axis(log=True), [Line([2, 10], [1, 100])])
    assert np.allclose(ranges(figure), [(0, 10.6), (-0.12, 2.12)])
    assert [text for _, text in ticks(Axis(percent=True), 0, 1, 5)] == [
        "0%",
        "20%",
        "40%",
        "60%",
        "80%",
        "100%",
    ]
    assert [text for _, text in ticks(Axis(), -0.3, 0.1, 4)] == ["−0.3", "−0.2", "−0.1", "0", "0.1"]


def test_a_plot_follows_the_theme_and_saves_in_the_light_one(qtbot, tmp_path, wait_idle):
    plot = Plot()
    qtbot.addWidget(plot)
    plot.set_figure(QUARTER)
    plot.show()
    before = themes.current
    themes.apply(DARK)
    try:
        assert plot.grab().toImage().pixelColor(plot.width() - 3, 3).name() == DARK.surface
        for name in ("plot.png", "plot.svg"):
            plot.save(tmp_path / name)
            wait_idle()
    finally:
        themes.apply(before)
    assert_quarter(QImage(str(tmp_path / "plot.png")))
    assert LIGHT.series[0] in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_a_nan_leaves_a_gap_in_a_line():
    line = Line([0, 1, math.nan, 2, 3], [1, 1, math.nan, 1, 1], width=9)
    image = to_image(
        Figure("", Axis(low=0, high=3, ticks={}), Axis(low=0, high=2, ticks={}), [line]), 330, 200, 1
    )
    inked = [image.pixelColor(x, 92).name() == LIGHT.series[0] for x in (60, 160, 260)]
    assert inked == [True, False, True]
