"""The Linux archive as a new user meets it: size, first result, self-check and simulation speed.

    python packaging/build.py
    xvfb-run -a -s "-screen 0 1280x720x24" python benchmarks/bundle.py [COMMAND...]

The bundle runs from a read-only folder with an awkward name, with an empty home folder each time, no
network, an empty PATH, and the checkout and its Python hidden. It is compared with the source install,
whose kernels are compiled for this very processor. The screen that counts as the first result is saved as
dist/first-result.png. COMMAND runs last, with that bundle as the `jointenrich` on its PATH.
"""

import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication

ROOT = Path(__file__).resolve().parent.parent
REPEATS = 5
TRIALS = {"example": 1_000, "example-guided": 5_000}
SETTLED_SECONDS, PATIENCE_SECONDS = 2, 60
BANNER = (400, 66, 800, 60)  # the top of the results, where the decision stands


def shut_in(archive: Path, scratch: Path) -> Path:
    """Unpack the archive, and make a `jointenrich` that starts it in namespaces of its own."""
    (place := scratch / "Études cliniques θ").mkdir()
    subprocess.run(["tar", "-xf", archive, "-C", place], check=True)
    folder, home = shlex.quote(str(place / "JointEnrich")), shlex.quote(str(scratch))
    hidden = [shlex.quote(str(path)) for path in (ROOT, sys.base_prefix) if path != "/usr"]
    settings = (
        f'LANG=C.UTF-8 HOME="$(mktemp -d -p {home})" PATH=/nowhere DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY" '
        f"JOINTENRICH_COMPILE_LOG={home}/compiled.txt"
    )
    steps = [
        f"mount --bind -o ro {folder} {folder}",
        *(f"mount -t tmpfs none {path}" for path in hidden),
        f'exec env -i {settings} {folder}/jointenrich "$@"',
    ]
    (wrapper := scratch / "jointenrich").write_text(
        f'#!/bin/sh\nexec unshare --map-root-user --net --mount sh -c {shlex.quote(" && ".join(steps))} sh "$@"\n',
        encoding="utf-8",
    )
    wrapper.chmod(0o755)
    return wrapper


def output_of(program: list[str], *words: str) -> dict:
    run = subprocess.run([*program, *words, "--json"], capture_output=True, encoding="utf-8")
    if run.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{run.stdout}{run.stderr}")
    return json.loads(run.stdout)


def decision_seconds(program: list[str]) -> float:
    """Until the top of the results, which is blank while the analysis runs, has what it will keep."""
    screen, began = QGuiApplication.primaryScreen(), time.perf_counter()
    shown, since, blank = None, 0.0, True
    with subprocess.Popen([*program, "--example"]) as window:
        try:
            while blank or time.perf_counter() - began < since + SETTLED_SECONDS:
                if window.poll() is not None or time.perf_counter() - began > PATIENCE_SECONDS:
                    sys.exit("The window showed no decision.")
                if (banner := screen.grabWindow(0, *BANNER).toImage()) != shown:
                    shown, since = banner, time.perf_counter() - began
                    blank = len(set(bytes(banner.constBits()))) < 16
                time.sleep(0.03)
            screen.grabWindow(0).save(str(ROOT / "dist" / "first-result.png"))
        finally:
            window.kill()
    return since


def command_seconds(command: str, program: list[str]) -> float:
    began = time.perf_counter()
    output_of(program, *command.split())
    return time.perf_counter() - began


def trials_per_second(example: str, program: list[str]) -> float:
    words = ("simulate", f"{example}/study.toml", "--threads", "1", "--trials", str(TRIALS[example]))
    return TRIALS[example] / output_of(program, *words)["seconds"]


MEASURES = {
    "The example's decision on screen (s)": (decision_seconds, 3),
    "design (s)": (partial(command_seconds, "design example/study.toml"), 3),
    "analyse (s)": (partial(command_seconds, "analyse example/study.toml"), 3),
    "selfcheck (s)": (partial(command_seconds, "selfcheck"), 1),
    **{
        f"Trials a second on one thread, {name}": (partial(trials_per_second, name), REPEATS)
        for name in TRIALS
    },
}


def main(command: list[str]) -> int:
    archives = sorted((ROOT / "dist").glob("*-linux-*.tar.xz"), key=lambda file: file.stat().st_mtime)
    if not archives or not os.environ.get("DISPLAY"):
        sys.exit(__doc__)
    application = QGuiApplication([])
    with tempfile.TemporaryDirectory() as name:
        scratch, before = Path(name), Path.cwd()
        os.chdir(scratch)
        for example in TRIALS:
            shutil.copytree(ROOT / "resources" / example, scratch / example)
        own = (f"JOINTENRICH_SETTINGS={scratch / 'settings.ini'}", f"PYTHONPATH={ROOT}")
        source = ["env", *own, sys.executable, "-m", "app"]
        output_of(source, "prepare")
        bundle = [str(shut_in(archives[-1], scratch))]
        print(f"{archives[-1].name}: {archives[-1].stat().st_size / 1e6:.0f} MB\n")
        print(f"{'':48}{'bundle':>9}{'source':>9}{'ratio':>8}")
        for label, (measure, repeats) in MEASURES.items():
            # Taking turns, so that a busy spell falls on both.
            pairs = [(measure(source), measure(bundle)) for _ in range(repeats)]
            theirs, ours = map(statistics.median, zip(*pairs, strict=True))
            print(f"{label:48}{ours:9.2f}{theirs:9.2f}{ours / theirs:8.2f}", flush=True)
        log = scratch / "compiled.txt"
        print(f"\nThe bundle compiled {log.read_text('utf-8') if log.exists() else 'nothing.'}")
        os.chdir(before)
        application.shutdown()
        path = f"{scratch}{os.pathsep}{os.environ['PATH']}"
        return subprocess.call(command, env=os.environ | {"PATH": path}) if command else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
