"""Runs a built program's self-check and every command, as a new user would, and fails if any compiles.

python packaging/try_bundle.py PATH/TO/jointenrich [SELFCHECK.pdf]
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from identity import ROOT

_JOINT = "--set analysis.method=rmst"
_EXTENDED = f"{_JOINT} --set analysis.trajectory=response --set analysis.below_limit=censored"
_JOINT_DESIGN = f"{_JOINT} --set design.rmst_difference=0.3 --set design.events=[47,200]"
_CROSSED = (
    "{summary={HER2-negative={estimate=-1.5,se=0.33,events=47},HER2-positive={estimate=0,se=0.5,events=22}}}"
)

# Each list is run in order, in a copy of an example's folder.
FOR_EACH_EXAMPLE = [
    "design study.toml --set design.timing=[0.8] --set design.alpha_spending.family=pocock",
    "events study.toml",
    "analyse study.toml",
    *(f"fit study.toml --set analysis.method={name}" for name in ("cox", "cox-biomarker", "log-rank")),
    "simulate study.toml --trials 50 --trials-out trials.xlsx",
    "simulate study.toml --trials 20 --sweep association=0,0.4 --out sweep.csv",
    "simulate study.toml --save-trial 3 rehearsal",
    "analyse rehearsal/study.toml",
    "stress study.toml --trials 20 --both-kinds",
    "report study.toml --kind design --set simulation.trials=50 --out design.html",
    "save study.toml trial.jointenrich",
    "lock trial.jointenrich",
    "record trial.jointenrich",
    "note trial.jointenrich --text Seen",
    "report trial.jointenrich --kind closed --out closed.pdf",
    "report trial.jointenrich --kind open --out open.pdf",
    "verify trial.jointenrich",
    "amend trial.jointenrich --set design.alpha=0.02 --reason Asked",
    "withdraw trial.jointenrich --reason Mistaken",
    "stop trial.jointenrich --reason Safety",
    "log trial.jointenrich",
]
ONCE = [
    "fit study.toml --set analysis.ties=efron --set analysis.method=cox",
    f"fit study.toml {_EXTENDED}",
    f"analyse study.toml {_JOINT_DESIGN}",
    f"report study.toml {_JOINT_DESIGN} --out joint.html",
    f"simulate study.toml {_JOINT_DESIGN} --set simulation.methods=[\\'rmst\\'] --trials 10",
    "simulate study.toml --trials 10 --sweep association=0.4 --recalibrate",
    "plan study.toml",
    f'save study.toml typed.jointenrich --set "looks=[{_CROSSED}]"',
    "lock typed.jointenrich",
    "record typed.jointenrich",
    "overrule typed.jointenrich --reason Immature",
    "prepare",
]


def main(program: Path, report: Path | None = None) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home = Path(name)
        log = home / "compiled.txt"
        environment = {
            key: value for key, value in os.environ.items() if not re.match("PYTHON|NUMBA_|JOINTENRICH_", key)
        }
        environment |= {
            "HOME": name,
            "JOINTENRICH_CACHE": str(home / "cache"),
            "JOINTENRICH_COMPILE_LOG": str(log),
        }
        if sys.platform != "win32":
            environment["PATH"] = "/nowhere"

        def run(words: list[str], folder: Path) -> str:
            began = time.monotonic()
            ended = subprocess.run(
                [program, *words], cwd=folder, env=environment, capture_output=True, errors="replace"
            )
            print(f"{time.monotonic() - began:5.1f} s  {folder.name}: {' '.join(words)}", flush=True)
            if ended.returncode:
                sys.exit(f"It ended with status {ended.returncode}:\n{ended.stdout}{ended.stderr}")
            return ended.stdout

        def try_commands(example: Path, commands: list[str]) -> None:
            folder = shutil.copytree(example, Path(tempfile.mkdtemp(dir=home), example.name))
            for command in commands:
                run(shlex.split(command), folder)

        print(run(["selfcheck", "--out", str(report or home / "selfcheck.pdf")], home))
        with ThreadPoolExecutor(2) as pool:
            jobs = [(example, FOR_EACH_EXAMPLE) for example in sorted((ROOT / "resources").glob("example*"))]
            list(pool.map(try_commands, *zip(*jobs, (ROOT / "resources" / "example", ONCE), strict=True)))
        if log.exists():
            sys.exit(
                f"These were compiled. Add jobs for them to app/preparation.py.\n{log.read_text('utf-8')}"
            )
    print("Nothing was compiled.")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*(Path(word).absolute() for word in sys.argv[1:]))
