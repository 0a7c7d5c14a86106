import json
import os
import signal
import subprocess
import sys

import pytest

from app.main import main
from resources import EXAMPLE, FOLDER

STUDY = str(EXAMPLE)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["design"], "Select at 47 events in HER2-negative"),
        (["fit"], "Full population"),
        (["analyse"], "Continue in HER2-negative only."),
        (["analyze"], "Continue in HER2-negative only."),
        (["simulate", "--trials", "20"], "Family-wise error"),
        (["simulate", "--trials", "5", "--sweep", "association=0,0.8"], "Sweep"),
    ],
)
def test_each_command_is_readable_and_has_json(words, expected, capsys):
    assert main([words[0], STUDY, *words[1:]]) == 0
    assert expected in capsys.readouterr().out
    assert main([words[0], STUDY, *words[1:], "--json"]) == 0
    assert isinstance(json.loads(capsys.readouterr().out)["warnings"], list)


def test_the_json_of_a_simulation_has_the_promised_keys(capsys):
    main(["simulate", STUDY, "--trials", "10", "--seed", "4", "--threads", "1", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert (found["trials"], found["seed"], found["partial"]) == (10, 4, False)
    cox = found["methods"]["cox"]
    keys = {
        "selection",
        "reject_any",
        "fwer",
        "power",
        "failed_fits",
        "patients",
        "visits_per_patient",
        "years",
    }
    assert keys <= cox.keys() & cox["monte_carlo_se"].keys()
    assert sum(cox["selection"].values()) == pytest.approx(1)


def test_data_that_allow_no_decision_exit_with_1(capsys):
    assert main(["analyse", STUDY, "--set", "looks.1.cutoff=2024-02-01", "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["looks"][0]["decision"], found["warnings"][0]["code"]) == (None, "no-decision")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["desing", STUDY], 'Did you mean "design"'),
        (["design", "nowhere.toml"], "nowhere.toml"),
        (["design", STUDY, "--set", "design.alpha=5"], "design.alpha"),
        (["fit", STUDY, "--set", "patients.id=Patiant"], "patients.csv"),
        (["simulate", STUDY, "--trials", "0"], "trials"),
        (["simulate", STUDY, "--out", "results.txt"], ".xlsx"),
        (["simulate", STUDY, "--sweep", "asociation=1"], '"association"'),
    ],
)
def test_bad_input_exits_with_2_and_a_message(words, expected, capsys):
    assert main(words) == 2
    output = capsys.readouterr()
    assert (output.out, expected in output.err) == ("", True)


def test_a_saved_trial_can_be_analysed_and_is_not_overwritten(tmp_path, capsys):
    words = ["simulate", STUDY, "--save-trial", "3", str(tmp_path)]
    assert [main(words), main(["analyse", str(tmp_path / "study.toml")]), main(words)] == [0, 0, 2]
    assert "already holds" in capsys.readouterr().err


def test_a_console_with_no_greek_gets_words():
    command = [sys.executable, "-m", "app", "design", STUDY]
    done = subprocess.run(
        command, capture_output=True, cwd=FOLDER.parent, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, b"alpha spent" in done.stdout, b"?" in done.stdout) == (0, True, False)


def test_a_windowed_program_has_no_standard_output(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["design", STUDY]) == 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one child")
def test_ctrl_c_prints_the_partial_result():
    command = [
        sys.executable,
        "-m",
        "app",
        "simulate",
        STUDY,
        "--trials",
        "500000",
        "--threads",
        "1",
        "--json",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A job in the background starts with Ctrl-C ignored, and would pass that on.
    with subprocess.Popen(
        command, cwd=FOLDER.parent, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **pipes
    ) as child:
        next(line for line in child.stderr if "trials" in line and " 0 of" not in line)
        child.send_signal(signal.SIGINT)
        output, errors = child.communicate(timeout=60)
    assert (child.returncode, json.loads(output)["partial"], "Traceback" in errors) == (130, True, False)
