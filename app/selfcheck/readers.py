"""Each file reader, on one small table that ships in every format."""

from collections.abc import Iterator
from typing import Any

import resources
from app.selfcheck.check import Check, Section
from core.data.load import load_look
from core.problems import InputError
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SubgroupCoding
from core.study.model import DesignInputs, Study

SAMPLES = resources.FOLDER / "selfcheck" / "tables"
ROWS: list[list[Any]] = [
    ["ID", "ARM", "HER2", "DAYS", "DIED"],
    ["P1", "A", "Négatif", 30.5, 1],
    ["P2", "B", "Négatif", 1201.25, 1],
    ["P3", "A", "Positif", 7.75, 0],
    ["P4", "B", "Positif", 365.5, 1],
]
FORMATS = {
    "csv": "CSV, UTF-8",
    "txt": "Semicolons, decimal commas, Windows-1252",
    "tsv": "Tabs, UTF-16",
    "xlsx": "Excel xlsx",
    "xlsb": "Excel xlsb",
    "xls": "Excel xls",
    "ods": "OpenDocument",
    "xpt": "SAS transport, version 5",
    "v8.xpt": "SAS transport, version 8",
    "sas7bdat": "SAS sas7bdat",
    "json": "Dataset-JSON",
    "ndjson": "Dataset-JSON, by lines",
    "parquet": "Parquet",
}
_SOURCE = (
    "The four patients that were written into each file. The files come from open-source writers, the xlsb "
    "from a minimal one, and none from SAS or Excel. The sas7bdat is not compressed"
)
_SAME = "the 4 patients"


def check_readers() -> Iterator[Section]:
    yield Section(
        "File readers", _SOURCE, tuple(Check(name, _SAME, _read(end)) for end, name in FORMATS.items())
    )


def _read(suffix: str) -> str:
    source = PatientsSource(
        file=str(SAMPLES / f"table.{suffix}"),
        id="ID",
        time="DAYS",
        unit="days",
        event=EventCoding("DIED", (1,), (0,)),
        arm=ArmCoding("ARM", ("A",), ("B",)),
        subgroup=SubgroupCoding("HER2", {"S1": ("Négatif",), "S2": ("Positif",)}),
    )
    try:
        cohort = load_look(Study(design=DesignInputs(prevalence=(0.5, 0.5)), patients=source)).cohort
    except InputError as error:
        return error.message
    columns = (cohort.ids, cohort.arm, cohort.subgroup, cohort.time.tolist(), cohort.event)
    rows = [
        [name, "BA"[arm], ("Négatif", "Positif")[group], round(years * 365.25, 6), int(died)]
        for name, arm, group, years, died in zip(*columns, strict=True)
    ]
    return _SAME if rows == ROWS[1:] else str(rows)
