"""The commands speak the terminal's language. What programs read stays the same."""

import io
import json
import os
import re
import subprocess
import sys

import pytest

from school.cli import main
from solver import write
from solver.language import speaking
from tests.school.commands.test_commands import KEYS, folder_with
from tests.school.commands.test_repair_command import SCHOOL
from tests.solver.test_repairing import LATE, away
from tests.support.tools import ROOT

# It also tells whether the catalogue was opened.
SCRIPT = """
import sys, school.cli
def watch(event, what):
    if event == "open" and str(what[0]).endswith(".mo"):
        print("MO")
sys.addaudithook(watch)
sys.exit(school.cli.main())
"""


def chalkline(language, *arguments):
    env = {k: v for k, v in os.environ.items() if not k.startswith(("LANG", "LC_", "DJANGO_"))}
    env |= {"LANG": language, "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", SCRIPT, *arguments]
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, encoding="utf-8")


def test_the_environment_chooses_the_language_and_english_opens_no_catalogue(tmp_path):
    school = folder_with(tmp_path / "school", 2)
    czech = chalkline("cs_CZ.UTF-8", "convert", school, "-o", tmp_path / "cs.json")
    other = chalkline("fi_FI.UTF-8", "convert", school, "-o", tmp_path / "fi.json")
    assert ("Uloženo do souboru" in czech.stderr, czech.stdout) == (True, "MO\n")
    assert ("Wrote" in other.stderr, other.stdout) == (True, "")
    assert (tmp_path / "cs.json").read_bytes() == (tmp_path / "fi.json").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--help", "sestavit rozvrh"),
        ("solve --help", "počet sekund na celý příkaz (výchozí: 60)"),
        ("check --help", "Vypsat, co rozvrh porušuje"),
        ("solve a", "chyba: chybí povinné argumenty: -o/--output"),
        ("solve a -o b --seed x", "x není celé číslo"),
        ("solve a -o b --from c --improve", "nelze použít spolu s argumentem --from"),
        ("check a --wrong", "neznámé argumenty: --wrong"),
    ],
)
def test_help_and_wrong_arguments_are_told_in_czech(arguments, words, capsys):
    with speaking("cs"), pytest.raises(SystemExit):
        main(arguments.split())
    text = " ".join("".join(capsys.readouterr()).split())
    assert text.startswith("použití: chalkline") and words in text
    assert not re.search(r"\b(the|of|is|and|options|arguments|default)\b", text)


def test_czech_help_does_not_crash_a_console_that_lacks_its_letters(monkeypatch):
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "ascii"))
    with speaking("cs"), pytest.raises(SystemExit, match="0"):
        main(["--help"])
    console.seek(0)
    assert "sestavit rozvrh" in console.read()


def test_json_keeps_its_keys_and_statuses_in_czech(tmp_path, capsys):
    def run(*arguments):
        with speaking("cs"):
            main(list(map(str, arguments)))
        return capsys.readouterr()

    school, output = folder_with(tmp_path / "school", 2), tmp_path / "t.csv"
    solved = json.loads(run("solve", school, "-o", output, "--workers", 1, "--json").out)
    assert (list(solved)[:7], solved["status"]) == (KEYS, "optimal")
    assert run("check", school, output).out.startswith("Rozvrh 1: platný, ")
    changed = folder_with(tmp_path / "changed", 3)
    checked = json.loads(run("check", changed, output, "--json").out)
    assert (list(checked)[:7], checked["status"]) == (KEYS, "infeasible")
    assert not checked["reasons"][0].isascii()


def test_a_repair_is_told_in_czech_with_no_django_settings(tmp_path):
    write(old := tmp_path / "old.csv", SCHOOL, LATE)
    write(school := tmp_path / "now.json", away(SCHOOL, "T2", (0, 0), (0, 1)))
    options = "--from", old, "-o", tmp_path / "new.csv", "--workers", "1"
    done = chalkline("cs_CZ.UTF-8", "solve", school, *options)
    assert done.returncode == 0, done.stderr
    assert "Opraveno za " in done.stdout and "Přesunuta 1 hodina" in done.stdout
    assert not re.search(r"\b(hard|soft|period|done|placing)\b", done.stdout + done.stderr, re.I)
