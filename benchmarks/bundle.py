"""The Linux archive against the source install: size, self-check, start and simulation speed.

    python packaging/build.py
    xvfb-run -a python benchmarks/bundle.py [COMMAND...]

The bundle runs from a read-only folder with an awkward name, with no network, an empty PATH, and the
checkout and its Python hidden. COMMAND runs last, with that bundle as the `jointenrich` on its PATH.
It needs unshare and xdotool.
"""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
REPEATS, TRIALS = 5, 1500


def shut_in(archive: Path, scratch: Path) -> Path:
    """Unpack the archive, and make a `jointenrich` that starts it in namespaces of its own."""
    (place := scratch / "Études cliniques θ").mkdir()
    subprocess.run(["tar", "-xf", archive, "-C", place], check=True)
    folder, home = shlex.quote(str(place / "JointEnrich")), shlex.quote(str(scratch))
    hidden = [shlex.quote(str(path)) for path in (ROOT, sys.base_prefix) if path != "/usr"]
    settings = f'LANG=C.UTF-8 HOME={home} PATH=/nowhere DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY"'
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


def selfcheck_seconds(program: list[str]) -> float:
    began = time.perf_counter()
    output_of(program, "selfcheck")
    return time.perf_counter() - began


def start_seconds(program: list[str]) -> float:
    began = time.perf_counter()
    with subprocess.Popen(program) as window:
        search = ["xdotool", "search", "--onlyvisible", "--name", "– JointEnrich"]
        while subprocess.run(search, capture_output=True).returncode:
            if window.poll() is not None:
                sys.exit("The window did not open.")
            time.sleep(0.02)
        seconds = time.perf_counter() - began
        window.kill()
    return seconds


def trials_per_second(program: list[str]) -> float:
    return TRIALS / output_of(program, "simulate", "example/study.toml", "--trials", str(TRIALS))["seconds"]


def main(command: list[str]) -> int:
    archives = sorted((ROOT / "dist").glob("*-linux-*.tar.xz"), key=lambda file: file.stat().st_mtime)
    if not archives or not os.environ.get("DISPLAY"):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        scratch, before = Path(name), Path.cwd()
        os.chdir(scratch)
        subprocess.run(["cp", "-r", ROOT / "resources" / "example", scratch], check=True)
        own = {
            "JOINTENRICH_CACHE": scratch / "source",
            "JOINTENRICH_SETTINGS": scratch / "ini",
            "PYTHONPATH": ROOT,
        }
        source = ["env", *(f"{key}={value}" for key, value in own.items()), sys.executable, "-m", "app"]
        bundle = [str(shut_in(archives[-1], scratch))]
        print(f"{archives[-1].name}: {archives[-1].stat().st_size / 1e6:.0f} MB\n")
        print(f"{'':36}{'bundle':>9}{'source':>9}{'ratio':>8}")
        for label, measure, repeats in (
            ("Self-check, nothing compiled (s)", selfcheck_seconds, 1),
            ("Self-check, warm (s)", selfcheck_seconds, 1),
            ("Window appears, warm (s)", start_seconds, REPEATS),
            ("Simulated trials a second", trials_per_second, REPEATS),
        ):
            # Taking turns, so that a busy spell falls on both.
            pairs = [(measure(bundle), measure(source)) for _ in range(repeats)]
            ours, theirs = map(statistics.median, zip(*pairs, strict=True))
            print(f"{label:36}{ours:9.2f}{theirs:9.2f}{ours / theirs:8.2f}", flush=True)
        os.chdir(before)
        path = f"{scratch}{os.pathsep}{os.environ['PATH']}"
        return subprocess.call(command, env=os.environ | {"PATH": path}) if command else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
