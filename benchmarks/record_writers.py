"""Whether a project survives two writers at once, and writers that are killed while they save.

python benchmarks/record_writers.py [ROUNDS] [KILLS]

Each writer is a process of its own. They are forked, so this needs Linux or macOS.
"""

import contextlib
import io
import os
import random
import signal
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from app.main import main
from core.record.life import note
from core.record.plans import lock
from core.record.project import new_project
from core.record.sources import with_copies
from core.record.store import open_project, save_project, update_project
from core.study.file import load_study
from resources import EXAMPLE


def locked_example(with_data):
    study = load_study(EXAMPLE)
    project = lock(new_project(replace(study, design=replace(study.design, events_per_information=5.0))))
    return with_copies(project) if with_data else project


def forked(work):
    if pid := os.fork():
        return pid
    try:
        os._exit(work())
    finally:
        os._exit(1)


def amend(path, setting):
    with contextlib.redirect_stdout(io.StringIO()):
        return main(["amend", str(path), "--set", setting, "--reason", setting])


def two_writers(folder, rounds):
    """How many rounds lost an amendment or failed one. Both commands start at the same moment."""
    path, lost = folder / "writers.jointenrich", 0
    save_project(locked_example(with_data=False), path)
    start, settings = path.read_bytes(), ("design.power=0.85", "analysis.ties=efron")
    amend(path, settings[0])  # Loads everything once, for all the forks.
    for _ in range(rounds):
        path.write_bytes(start)
        gate, opener = os.pipe()
        writers = [forked(lambda s=s, g=gate: os.read(g, 1) and amend(path, s)) for s in settings]
        os.write(opener, b"go")
        failed = [os.waitpid(pid, 0)[1] for pid in writers]
        os.close(gate)
        os.close(opener)
        project = open_project(path).project
        kept = (project.study.design.power, project.study.analysis.ties, len(project.amendments))
        lost += any(failed) or kept != (0.85, "efron", 2)
    return lost


def kills(folder, count):
    """How many kills left a damaged or locked file, and how many of them fell while the lock was held."""
    path, damaged, in_mid_save, chance = folder / "kills.jointenrich", 0, 0, random.Random(1)
    saved = save_project(locked_example(with_data=True), path)
    start, marker, began = path.read_bytes(), folder / f".{path.name}.writing", time.perf_counter()
    update_project(saved, lambda project: note(project, "Timed"))
    one_save = time.perf_counter() - began

    def keep_saving():
        current = saved
        while True:
            current = update_project(current, lambda project: note(project, "Saved"))

    while in_mid_save < count:
        path.write_bytes(start)
        writer = forked(keep_saving)
        while not marker.exists():
            time.sleep(0.0002)
        time.sleep(chance.uniform(0, 1.5 * one_save))
        os.kill(writer, signal.SIGKILL)
        os.waitpid(writer, 0)
        in_mid_save += marker.exists()
        try:
            after = update_project(open_project(path), lambda project: note(project, "After"))
            damaged += after.project.log[: len(saved.project.log)] != saved.project.log
            damaged += any(folder.glob(".*"))
        except Exception as error:
            damaged += 1
            print(error)
    return damaged, in_mid_save


if __name__ == "__main__":
    rounds, count = (*map(int, sys.argv[1:]), 1000, 1000)[:2]
    with tempfile.TemporaryDirectory() as name:
        lost = two_writers(Path(name), rounds)
        print(f"{rounds} rounds of two writers: {lost} lost or refused an amendment")
        damaged, in_mid_save = kills(Path(name), count)
        print(f"{in_mid_save} kills in mid-save: {damaged} left a damaged, locked or stray file")
    sys.exit(bool(lost or damaged))
