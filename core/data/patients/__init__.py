"""From the patients' table to one checked record for each patient."""

from core.study.mapping import PatientsSource


def mapped_columns(source: PatientsSource) -> list[str]:
    coded = (coding.column for coding in (source.event, source.arm, source.subgroup) if coding)
    names = (source.id, source.time, source.entry, source.end, *coded, *source.where)
    return [name for name in names if name]
