import pytest

from core import design_study
from core.study.model import Study

BASE = {"prevalence": [2 / 3, 1 / 3], "log_hazard_ratio": -0.5}


def codes(analysis=None, **design):
    return {
        notice.code for notice in design_study(Study(design=BASE | design, analysis=analysis or {})).notices
    }


@pytest.mark.parametrize(
    ("method", "m", "ratio", "questioned"),
    [
        ("cox", 5.3, 1, True),
        ("cox", 4.1, 1, False),
        ("cox", 4.0, 2, True),
        ("cox", 4.6, 2, False),
        ("conditional-score", 4.0, 1, True),
        ("conditional-score", 5.3, 1, False),
    ],
)
def test_an_m_of_another_method_is_questioned(method, m, ratio, questioned):
    found = codes({"method": method}, events_per_information=m, allocation_ratio=ratio)
    assert ("m-not-of-method" in found) == questioned


def test_unequal_allocation_is_warned_of_until_a_nominal_alpha_allows_for_it():
    unequal = {"events_per_information": 6, "allocation_ratio": 2}
    assert codes(**unequal) == {"m-typed-with-allocation", "unequal-allocation"}
    assert codes(**unequal, nominal_alpha=0.02) == {"m-typed-with-allocation"}
    assert codes(kind="guided", allocation_ratio=2) == set()


def test_a_nominal_alpha_gives_the_boundaries_of_that_alpha():
    nominal, plain = (
        design_study(Study(design=BASE | {"events_per_information": 6} | given))
        for given in ({"nominal_alpha": 0.02}, {"alpha": 0.02})
    )
    assert (nominal.alpha, nominal.efficacy, nominal.events) == (0.025, plain.efficacy, plain.events)


def test_a_key_of_the_other_kind_gets_a_warning():
    assert codes(kind="guided", futility="none") == {"key-not-used"}
    assert codes({"strata": ["site"]}, events_per_information=5) == {"key-not-used"}
    assert codes(alpha_shares={"nobody": 7}, events_per_information=5) == {"key-not-used"}


def test_a_value_is_called_default_only_if_it_was_not_given():
    origin = design_study(Study(design=BASE | {"kind": "guided", "alpha": 0.025})).origin
    assert (origin["alpha"], origin["power"], origin["events_per_information"]) == (
        "given",
        "default",
        "default",
    )
