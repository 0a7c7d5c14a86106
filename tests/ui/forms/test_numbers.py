import pytest
from hypothesis import given
from hypothesis import strategies as st

from ui.forms.numbers import Unreadable, read_integer, read_number, read_numbers, write_numbers


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,025", 0.025),
        ("1.125", 1.125),
        (" −0,5 ", -0.5),
        (",5", 0.5),
        ("5E-5", 5e-5),
        ("2/3", 2 / 3),
        ("12,5", 12.5),
    ],
)
def test_a_comma_is_as_good_as_a_point(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "-", "1,000", "1,000.5", "1_0", "nan", "inf", "1e999", "2.5%", "1/0", "1 2"]
)
def test_what_is_no_number_or_could_be_two_is_refused(text):
    with pytest.raises(Unreadable):
        read_number(text)


def test_whole_numbers_take_no_separator_but_a_space():
    assert read_integer("10 000") == read_integer("10000") == 10_000
    for text in ("10,000", "10.000", "4.7", "1 0"):
        with pytest.raises(Unreadable):
            read_integer(text)


@pytest.mark.parametrize("text", ["0.5, 0.75", "0.5,0.75", "0,5; 0,75", "0,5 0,75", "0.5 0.75;", "0,5;0.75"])
def test_lists_are_read_in_each_usual_form(text):
    assert read_numbers(text) == (0.5, 0.75)


@pytest.mark.parametrize("text", ["0,2", "0,5,0,75", "0,2, 4", "0.5, 1,5, 2", "1,5,2.5", "1,000.5"])
def test_a_comma_that_may_or_may_not_part_a_list_is_refused(text):
    with pytest.raises(Unreadable):
        read_numbers(text)


def test_a_lone_share_may_have_a_decimal_comma():
    assert read_numbers("0,7", shares=True) == (0.7,)


@given(st.lists(st.floats(-1e12, 1e12, allow_subnormal=False), max_size=5))
def test_what_is_written_reads_back(values):
    assert read_numbers(write_numbers(values)) == pytest.approx(tuple(values), rel=1e-9)
