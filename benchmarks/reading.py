"""Loading a large ADLB: time, memory, the longest pause of another thread, and growth with the rows.

Each measurement is a fresh process. The baseline is a bare pass of Python's csv module over the same
file. Arguments choose the formats (csv, xpt, json, parquet); the files go to a temporary folder.
"""

import csv
import json
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from core.data.load import load_look
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding
from core.study.model import Study

SIZES = (100_000, 1_000_000)
PARAMETERS, VISITS = 5, 10
# A real ADLB repeats dozens of ADSL's columns on every row.
REPEATED, DERIVED = 85, 6


def adlb(rows: int) -> dict[str, np.ndarray]:
    random, row = np.random.default_rng(1), np.arange(rows)
    patient = row // (PARAMETERS * VISITS)
    words = np.array(["Y", "N", "WHITE", "2024-03-08", "DISCONTINUED", "Placebo", "Europe"], dtype=object)
    return {
        "USUBJID": np.array([f"STUDY-{i:06}" for i in range(patient[-1] + 1)], dtype=object)[patient],
        "PARAMCD": np.array(["CTDNA", "ALT", "AST", "CRP", "HGB"], dtype=object)[row % PARAMETERS],
        "ADY": 1.0 + 28 * (row // PARAMETERS % VISITS),
        "AVAL": random.lognormal(0, 1, rows),
        **{f"CHG{k}": random.normal(0, 1, rows) for k in range(DERIVED)},
        **{f"VAR{k}": words[(patient + k) % len(words)] for k in range(REPEATED)},
    }


def write(path: Path, columns: dict[str, np.ndarray]) -> None:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
            writer.writerow(columns)
            writer.writerows(rows)
    elif path.suffix == ".json":
        import msgspec

        about = {"records": len(columns["USUBJID"]), "columns": [{"name": name} for name in columns]}
        path.write_bytes(msgspec.json.encode(about | {"rows": list(rows)}))
    elif path.suffix == ".xpt":
        import pandas as pd
        import pyreadstat

        # The writer is slow, so a thousand patients' records are repeated under new identifiers.
        ids, first = columns["USUBJID"].astype("S"), 50_000
        frame = pd.DataFrame({name: column[:first] for name, column in columns.items()})
        pyreadstat.write_xport(frame, str(path), file_format_version=5)
        content = path.read_bytes()
        start = content.index(ids[0])
        records = np.frombuffer(content, np.uint8, offset=start).reshape(first, -1).copy()
        with path.open("wb") as stream:
            stream.write(content[:start])
            for part in ids.reshape(-1, first):
                records[:, : ids.itemsize] = part.view(np.uint8).reshape(first, -1)
                stream.write(records.data)
    else:
        from arro3.core import Array, DataType, Table
        from arro3.io import write_parquet

        kinds = {"O": DataType.string(), "f": DataType.float64()}
        arrays = {name: Array(column.tolist(), kinds[column.dtype.kind]) for name, column in columns.items()}
        write_parquet(Table.from_pydict(arrays), str(path), compression="snappy")


def peak_megabytes() -> float:
    """Of this process and its largest child together. Only Linux tells a process's own peak."""
    if sys.platform != "linux":
        return float("nan")
    import resource

    own = Path("/proc/self/status").read_text(encoding="ascii").partition("VmHWM:")[2].split()[0]
    return (int(own) + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1000


def measure(samples: Path) -> None:
    patients = PatientsSource(
        file=str(samples.with_name("adtte.csv")),
        id="USUBJID",
        time="AVAL",
        unit="days",
        event=EventCoding("CNSR", (0,)),
        arm=ArmCoding("ARM", (1,), (0,)),
        subgroup=SubgroupCoding("GROUP", {"S1": (0, 1), "S2": (2,)}),
    )
    where = {"PARAMCD": ("CTDNA",)}
    source = SamplesSource(
        file=str(samples), where=where, id="USUBJID", time="ADY", unit="days", value="AVAL"
    )
    study, counts = Study(patients=patients, samples=source), []
    load_look(study, with_samples=False)
    worker = threading.Thread(target=lambda: counts.append(len(load_look(study).cohort.sample_time)))
    started = beat = time.perf_counter()
    longest = 0.0
    worker.start()
    while worker.is_alive():
        time.sleep(0.002)
        longest, beat = max(longest, time.perf_counter() - beat), time.perf_counter()
    load_look(study)
    print(json.dumps([counts[0], beat - started, time.perf_counter() - beat, longest, peak_megabytes()]))


def main(formats: list[str]) -> None:
    print(
        f"{'format':8}{'rows':>10}{'MB':>7}{'load s':>8}{'× csv':>7}{'again s':>9}{'pause ms':>10}{'peak MB':>9}"
    )
    for rows in SIZES:
        columns = adlb(rows)
        ids = columns["USUBJID"][:: PARAMETERS * VISITS]
        index = np.arange(len(ids))
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            patients = {
                "AVAL": 300 + index % 900,
                "CNSR": index % 5 // 4,
                "ARM": index % 2,
                "GROUP": index % 3,
            }
            write(folder / "adtte.csv", {"USUBJID": ids, **patients})
            for suffix in dict.fromkeys(["csv", *formats]):
                write(folder / f"adlb.{suffix}", columns)
            started = time.perf_counter()
            with (folder / "adlb.csv").open(encoding="utf-8", newline="") as stream:
                sum(1 for _ in csv.reader(stream))
            baseline = time.perf_counter() - started
            for suffix in formats:
                path = folder / f"adlb.{suffix}"
                output = subprocess.check_output([sys.executable, __file__, "--measure", str(path)])
                used, seconds, again, pause, peak = json.loads(output)
                assert used == rows // PARAMETERS
                print(
                    f"{suffix:8}{rows:10,}{path.stat().st_size / 1e6:7.0f}{seconds:8.2f}{seconds / baseline:7.2f}"
                    f"{again:9.2f}{1000 * pause:10.0f}{peak:9.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(Path(sys.argv[2]))
    else:
        main(sys.argv[1:] or ["csv", "xpt", "json", "parquet"])
