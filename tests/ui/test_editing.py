from core.study.mapping import ArmCoding
from core.study.model import Look, Study, Summary
from ui.editing import value_at, with_value


def test_absent_tables_read_as_their_defaults_and_are_made_on_writing():
    assert value_at(Study(), "scenario.enriched_rate") == 1
    study = with_value(Study(), "patients.arm.column", "ARM")
    assert study.patients.arm == ArmCoding(column="ARM") and study.scenario is None


def test_lists_count_from_one_and_names_may_hold_dots():
    key = ("looks", "1", "summary", "v1.2", "se")
    study = with_value(with_value(Study(), key, 0.3), "looks.2.final", True)
    assert study.looks == (Look(summary={"v1.2": Summary(se=0.3)}), Look(final=True))
    assert value_at(study, key) == 0.3
    assert with_value(study, key[:-1], None).looks[0] == Look()
    assert with_value(study, "looks.1", None).looks == (Look(final=True),)
