"""What is analysed, as every report states it: the endpoint, the biomarker and the filters."""

from collections.abc import Iterator

from core.record.analysed import analysed_label, is_mapped, table_words
from core.record.changes import NOT_GIVEN
from core.report.blocks import Block, Grid
from core.report.numbers import plain
from core.report.tables import Table
from core.study.mapping import PatientsSource, SamplesSource
from core.study.model import Study

_TRANSFORMS = {"log": "natural logarithm", "log10": "logarithm to base 10", "sqrt": "square root"}


def analysed_blocks(study: Study, blind: bool = False) -> list[Block]:
    """None for a study without a mapping. A `blind` reader is not told which code is which arm."""
    table = analysed_table(study, blind)
    return [Grid(table)] if table.rows else []


def analysed_table(study: Study, blind: bool = False) -> Table:
    rows: list[tuple[str, str]] = []
    if study.patients and is_mapped(study.patients):
        rows += _patients(study.patients, blind)
        rows += (
            _samples(study.samples) if study.samples and is_mapped(study.samples) else [("Biomarker", "none")]
        )
    return Table("What is analysed", ("Item", "Definition"), rows, text_columns=2)


def _patients(source: PatientsSource, blind: bool) -> Iterator[tuple[str, str]]:
    codes = table_words("patients", source, source.id, as_written=True)
    event, arm, subgroup = (
        coding.column if coding else "" for coding in (source.event, source.arm, source.subgroup)
    )
    unit = codes.pop("patients.unit")
    time = f"{source.time}, in {unit}" if source.time else f"from {source.entry} to {source.end}"
    yield "Endpoint", f"time to {event} = {codes.pop('patients.event.values')}"
    yield "Follow-up", time
    experimental, control = codes.pop("patients.arm.experimental"), codes.pop("patients.arm.control")
    if not blind:
        yield "Arms", f"{arm}: experimental = {experimental}, control = {control}"
    yield "Subgroups", f"{subgroup}: {codes.pop('patients.subgroup.values')}"
    yield "Filter of the patients", _or_none(codes.pop("patients.where"))
    yield from _others(codes, table_words("patients", PatientsSource()))


def _samples(source: SamplesSource) -> Iterator[tuple[str, str]]:
    codes = table_words("samples", source, source.id, as_written=True)
    del codes["samples.transform"], codes["samples.not_detected"]
    yield "Biomarker", source.value or ", ".join(source.visits)
    yield "Transform", _TRANSFORMS.get(source.transform, source.transform)
    yield "Not-detected value", "none" if source.not_detected is None else plain(source.not_detected)
    yield "Filter of the samples", _or_none(codes.pop("samples.where"))
    yield from _others(codes, table_words("samples", SamplesSource()))


def _others(codes: dict[str, str], defaults: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Every further key that is set, so that one which the mapping gains is stated too."""
    for key, value in codes.items():
        if value != defaults.get(key):
            label = analysed_label(key)
            yield label[0].upper() + label[1:], value


def _or_none(value: str) -> str:
    return "none" if value == NOT_GIVEN else value
