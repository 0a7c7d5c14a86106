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


class NewUser:
    """With an empty home folder, and no Python to be found."""

    def __init__(self, program: Path, home: Path) -> None:
        self.program, self.home, self.log = program, home, home / "compiled.txt"
        ours = re.compile("PYTHON|NUMBA_|JOINTENRICH_")
        self.environment = {key: value for key, value in os.environ.items() if not ours.match(key)} | {
            "HOME": str(home),
            "JOINTENRICH_CACHE": str(home / "cache"),
            "JOINTENRICH_COMPILE_LOG": str(self.log),
        }
        if sys.platform != "win32":
            self.environment["PATH"] = "/nowhere"

    def run(self, words: list[str], folder: Path) -> str:
        began = time.monotonic()
        ended = subprocess.run(
            [self.program, *words], cwd=folder, env=self.environment, capture_output=True, errors="replace"
        )
        print(f"{time.monotonic() - began:5.1f} s  {folder.name}: {' '.join(words)}", flush=True)
        if ended.returncode:
            sys.exit(f"It ended with status {ended.returncode}:\n{ended.stdout}{ended.stderr}")
        return ended.stdout

    def work_on(self, example: str, commands: list[str]) -> None:
        folder = shutil.copytree(ROOT / "resources" / example, Path(tempfile.mkdtemp(dir=self.home), example))
        for command in commands:
            self.run(shlex.split(command), folder)


def main(program: Path, report: Path | None = None) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        user = NewUser(program, Path(home))
        print(user.run(["selfcheck", "--out", str(report or user.home / "selfcheck.pdf")], user.home))
        jobs = (("example", ONCE), ("example", FOR_EACH_EXAMPLE), ("example-guided", FOR_EACH_EXAMPLE))
        with ThreadPoolExecutor(2) as pool:
            for job in [pool.submit(user.work_on, example, commands) for example, commands in jobs]:
                job.result()
        if user.log.exists():
            sys.exit(f"Add jobs to app/preparation.py for what was compiled:\n{user.log.read_text('utf-8')}")
    print("Nothing was compiled.")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*(Path(word).absolute() for word in sys.argv[1:]))
