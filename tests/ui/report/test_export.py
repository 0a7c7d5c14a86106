import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from core.problems import Cancelled, InputError
from core.report.blocks import Grid, Heading, Paragraph, Plots, Report
from core.report.documents.make import make_report
from core.report.documents.request import Request
from core.report.figure import Axis, Figure, Points
from core.report.tables import Table
from core.study.model import Look, Summary
from tests.ui.interim.trials import view_of, with_looks
from tests.ui.report.reading import Html, pdf_pages
from ui.report.export import write_report

NAMES = ("<b>HER2−</b>", "=1+1")


@pytest.fixture
def closed():
    look = Look(summary=dict(zip(NAMES, (Summary(-0.58, 0.33, 46), Summary(0.05, 0.46, 24)), strict=True)))
    study = replace(with_looks(look, subgroups=NAMES), title="<script>{{ 7 * 7 }}</script> & ψ₁")
    return make_report(view_of(study), Request("closed"))


def test_html_is_self_contained_and_names_stay_text(closed, tmp_path):
    write_report(closed, tmp_path / "report.html")
    page = Html(tmp_path / "report.html")
    assert "Continue in <b>HER2−</b> only." in page.text and "=1+1" in page.text and closed.study in page.text
    assert not page.tags & {"b", "script", "link"} and "url(" not in page.text
    assert len(page.links) == 3 and all(link.startswith("data:image/svg+xml") for link in page.links)
    drawing = ElementTree.fromstring(base64.b64decode(page.links[0].partition(",")[2]))
    assert "<b>HER2−</b> (selected)" in "".join(drawing.itertext()).replace("\n", "")


def test_every_page_of_a_pdf_is_marked_and_numbered_and_its_figures_are_lines(closed, tmp_path):
    path = tmp_path / "report.PDF"
    write_report(closed, path)
    assert path.read_bytes().startswith(b"%PDF") and b"/Subtype /Image" not in path.read_bytes()
    pages = pdf_pages(path)
    for number, page in enumerate(pages, 1):
        assert page.startswith("CONFIDENTIAL") and page.endswith(f"Page {number} of {len(pages)}")
    for text in (
        "Continue in <b>HER2−</b> only.",
        closed.study,
        "=1+1",
        "ζ = 0.75",
        "Look 2",
        "final analysis",
    ):
        assert text in " ".join(pages)


def test_no_heading_ends_a_page_and_no_row_is_split(tmp_path):
    blocks = []
    for k in range(14):
        rows = [(f"start{k}x{i}", "word " * 45 + f"end{k}x{i}") for i in range(2 + 3 * k % 17)]
        blocks += [
            Heading(f"Heading{k}"),
            Grid(Table("Table", ("Key", "Words"), rows, 2)),
            Paragraph("Text."),
        ]
    write_report(Report("Kind", "Study", "Mark", False, [], blocks), tmp_path / "long.pdf")
    pages = pdf_pages(tmp_path / "long.pdf")
    assert len(pages) > 3 and any("Table, continued Key Words" in page for page in pages)
    for page in pages:
        assert re.findall(r"start(\w+)", page) == re.findall(r"end(\w+)", page)
        assert all(f"start{k}x0" in page for k in re.findall(r"Heading(\d+)", page))


def test_a_cell_longer_than_a_page_loses_no_word(tmp_path):
    reason = " ".join(f"w{k}" for k in range(2500)) + " 😀" + "x" * 400
    table = Table("Log", ("No.", "Reason"), [("1", reason)], 2)
    write_report(Report("Kind", "Study", "Mark", False, [], [Grid(table)]), tmp_path / "long.pdf")
    text = " ".join(pdf_pages(tmp_path / "long.pdf"))
    assert re.findall(r"w(\d+)", text) == [str(k) for k in range(2500)] and text.count("x") == 400


def test_a_cancelled_report_leaves_the_old_file(closed, tmp_path):
    def cancel(share, doing):
        if share:
            raise Cancelled

    path = tmp_path / "report.pdf"
    path.write_bytes(b"old")
    with pytest.raises(Cancelled):
        write_report(closed, path, cancel)
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "advice"), [("report.docx", r"\.pdf or \.html"), ("no/report.pdf", "no folder")]
)
def test_a_bad_name_is_refused(closed, tmp_path, name, advice):
    with pytest.raises(InputError, match=advice):
        write_report(closed, tmp_path / name)


def test_a_computer_without_fonts_is_told_so(closed, tmp_path, monkeypatch):
    monkeypatch.setattr("ui.report.fonts.QFontDatabase.families", list)
    with pytest.raises(InputError, match="needs a font"):
        write_report(closed, tmp_path / "report.pdf")


def test_a_figure_taller_than_a_page_keeps_its_last_row(closed, tmp_path):
    rows = {float(k): f"Row {k}" for k in range(48)}
    figure = Figure("", Axis("Foot"), Axis(ticks=rows, reverse=True), [Points(list(rows), list(rows))])
    write_report(replace(closed, blocks=[Plots([figure], 90 + 34 * 48)]), tmp_path / "tall.pdf")
    last = pdf_pages(tmp_path / "tall.pdf")[-1]
    assert last.index("Row 47") < last.index("Foot") < last.index("Page ")
