import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.report.documents.pages import Strip, column_widths, paginate


def names(pages):
    return ["".join(strip.content[0] for _, strip in page) for page in pages]


def test_a_heading_moves_with_what_follows_it():
    strips = [Strip(70, ["a"]), Strip(10, ["H"], above=5, keep=True), Strip(20, ["b"])]
    pages = paginate(strips, 100)
    assert names(pages) == ["a", "Hb"] and [top for top, _ in pages[1]] == [0, 10]


def test_a_table_repeats_its_head_and_keeps_a_row_whole():
    head = Strip(10, ["H"], keep=True)
    rows = [Strip(25, [name], keep=name.islower(), repeat=[head]) for name in "aAbB"]
    assert names(paginate([head, *rows], 100)) == ["HaA", "HbB"]


def test_what_no_page_can_hold_is_parted():
    assert names(paginate([Strip(40, [name], keep=True) for name in "abcde"], 100)) == ["ab", "cd", "e"]


@given(st.lists(st.tuples(st.integers(1, 100), st.integers(0, 20), st.booleans()), max_size=30))
def test_every_strip_is_placed_once_in_order_and_within_its_page(shapes):
    strips = [Strip(height, [k], above, keep) for k, (height, above, keep) in enumerate(shapes)]
    pages = paginate(strips, 100)
    assert [strip for page in pages for _, strip in page] == strips
    assert all(top + strip.height <= 100 for page in pages for top, strip in page)


@pytest.mark.parametrize(
    ("room", "widths"),
    [(360, [40, 100, 220]), (200, [20, 80, 100]), (140, [20, 50, 70]), (100, [20, 40, 40])],
)
def test_the_widest_column_gives_way_first(room, widths):
    assert column_widths([20, 40, 70], [20, 80, 200], room) == pytest.approx(widths)
