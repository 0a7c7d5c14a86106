"""Whatever the manual points to exists, and so does whatever in the manual the source points to."""

import re
from urllib.parse import unquote

from tests.docs.manual import PAGES, ROOT, ROWS
from ui.help.pages import anchor_of, manual_pages

README = ROOT / "README.md"


def headings(page):
    return re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)


def links():
    for page in (README, *PAGES):
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            yield page, (page.parent / target).resolve() if target else page, unquote(anchor)


def test_every_link_leads_to_a_page_and_to_one_heading_of_it():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page, target, anchor in links()
        if not target.exists() or (anchor and list(map(anchor_of, headings(target))).count(anchor) != 1)
    ]
    assert not broken


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES) <= {target for page, target, _ in links() if page == README}
    assert set((ROOT / "docs" / "images").iterdir()) <= {target for _, target, _ in links()}


def test_the_help_window_lists_every_page_from_the_first_walk_through_on():
    listed = [page.path for page in manual_pages() if page.path.suffix == ".md"]
    assert sorted(listed) == PAGES and listed[0].name == "walk-design.md"


def test_each_formula_names_code_that_exists():
    rows = [row for row in ROWS if row.header == "Formula"]
    missing = []
    for row in rows:
        for folder, cell in zip(("tests/core", "core", "tests/core"), row.cells[1:], strict=True):
            for file, name in re.findall(r"`([^`:]+):? ?([^`]*)`", cell):
                path = ROOT / folder / file
                if not (
                    path.is_file() and re.search(rf"^(def|class) {name}\b", path.read_text("utf-8"), re.M)
                ):
                    missing.append(f"{folder}/{file}: {name}")
    assert rows and not missing


def test_the_files_that_the_manual_names_exist():
    pattern = r"\b(?:app|benchmarks|core|packaging|resources|scripts|tests|ui)/[a-z\d_/-]+\.\w+"
    named = {name for page in (README, *PAGES) for name in re.findall(pattern, page.read_text("utf-8"))}
    assert named and not [name for name in named if not (ROOT / name).exists()]


def test_the_source_points_to_pages_and_headings_that_exist():
    stale = []
    for path in (
        path for name in ("app", "benchmarks", "core", "ui") for path in (ROOT / name).rglob("*.py")
    ):
        text = " ".join(path.read_text("utf-8").split())
        for heading, name in re.findall(r'(?:"(\w[^"]*)" (?:in|of) )?(docs/[\w-]+\.md)', text):
            if not (ROOT / name).is_file() or (heading and heading not in headings(ROOT / name)):
                stale.append(f"{path.relative_to(ROOT)}: {name} {heading}")
    assert not stale
