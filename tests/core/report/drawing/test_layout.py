import base64
import datetime
import re
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest

from core.report.drawing.layout import lay_out
from core.report.drawing.scales import ticks
from core.report.drawing.shapes import Label, Lettering
from core.report.drawing.svg import to_svg
from core.report.figure import Axis, Figure, HeatMap, Line
from core.report.numbers import percent, plain

TYPEWRITER = Lettering(14, lambda text, style: 7.0 * len(text))


def labels(figure, width, height=300):
    layers = lay_out(figure, TYPEWRITER, width, height)
    return [shape for layer in layers for shape in layer.shapes if isinstance(shape, Label) and shape.text]


def day(text):
    return datetime.date.fromisoformat(text).toordinal()


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        ("2024-01-20", ["2024-01-09", "2024-01-13", "2024-01-17"]),
        ("2024-04-20", ["2024-02", "2024-03", "2024-04"]),
        ("2028-06-01", ["2025", "2026", "2027", "2028"]),
    ],
)
def test_dates_are_marked_at_days_whole_months_or_years(last, expected):
    found = ticks(Axis(dates=True), day("2024-01-09"), day(last), 6)
    assert [text for _, text in found] == expected
    assert found[0][0] == day(f"{expected[0]}-01-01"[:10])


@pytest.mark.parametrize("width", [240, 400, 840])
@pytest.mark.parametrize("days", [3, 70, 400, 900, 4000])
def test_a_date_is_never_cut_short_or_printed_over_another(width, days):
    start = day("2023-05-17")
    figure = Figure("", Axis(dates=True), Axis(ticks={}), [Line([start, start + days], [0, 1])])
    dates = sorted(labels(figure, width), key=lambda label: label.x)
    assert dates and all(re.fullmatch(r"20\d\d(-\d\d){0,2}", label.text) for label in dates)
    assert all(np.diff([label.x for label in dates]) >= 7 * len(dates[0].text))


def test_a_long_name_of_two_parts_is_folded_and_one_of_a_single_part_loses_its_middle():
    names = {0: "RAS wild type: Biomarker response", 1: "A+B+C+D+E+F+G+H+I+J+K+L+M"}
    texts = [label.text for label in labels(Figure("", Axis(ticks={}), Axis(ticks=names), []), 400)]
    assert texts == ["RAS wild type", "Biomarker response", "A+B+C+D+E+…+I+J+K+L+M"]


def test_a_control_character_in_a_name_leaves_the_svg_well_formed():
    root = ElementTree.fromstring(to_svg(Figure("a\x07<b>", Axis(), Axis(), [])))
    assert root.findtext("{*}title") == "a <b>"


def test_a_heat_map_in_svg_has_its_first_row_at_the_bottom_and_nan_clear():
    values = np.array([[0.0, 1.0], [np.nan, 0.0]])
    svg = to_svg(Figure("", Axis(), Axis(), [HeatMap([0, 1], [0, 1], values)]))
    png = base64.b64decode(re.search(r"base64,([^\"]+)", svg)[1])
    rows = zlib.decompress(png[png.index(b"IDAT") + 4 :])
    assert rows.hex() == "00" "f4f8fc00" "f4f8fcff" "00" "f4f8fcff" "0a3563ff"  # fmt: skip


def test_plain_numbers_keep_their_whole_units():
    assert [plain(1254.4, 3), plain(0.025), plain(-5.31234, 4), plain(-0.0)] == [
        "1254",
        "0.025",
        "−5.312",
        "0",
    ]
    assert (percent(0.95, None), percent(0.9999)) == ("95%", ">99.9%")
