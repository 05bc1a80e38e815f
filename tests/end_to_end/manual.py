"""Runs the blocks of a Markdown page in order, in a folder like a checkout, with few replicates.

A block after "Save … as `NAME`:" is written to that file, and a block of text holds lines that the
example before it must print.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from harness import ROOT, environment, wait_until
from private_slurm import missing_programs, private_slurm

INTERPRETERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}


class Block(NamedTuple):
    saved_as: str
    language: str
    text: str


def blocks(page):
    pattern = r"(?:[Ss]ave\s[^`]*as\s`([^`]+)`:\n\n)?```(\w*)\n(.*?)```"
    return [Block(*found) for found in re.findall(pattern, page.read_text("utf-8"), re.DOTALL)]


def with_few_replicates(config):
    config = re.sub(r'"replicates": (\d+|\{"min": 200.*\})', '"replicates": 2', config)
    return config.replace('"boundary": {', '"boundary": {"max_replicates": 20, ')


def lay_out_checkout(folder, program):
    for name in ("configs", "examples", "jobs"):
        shutil.copytree(ROOT / name, folder / name)
    (folder / "build").symlink_to(program.parent)
    (folder / ".venv").mkdir()
    (folder / ".venv/bin").symlink_to(Path(sys.executable).parent)
    for config in [*folder.glob("configs/**/*.json"), *folder.glob("examples/**/*.json")]:
        config.write_text(with_few_replicates(config.read_text()))


def without_figures(line):
    """Measured figures differ with the replicates and the processor."""
    return re.sub(r"\s+", " ", re.sub(r"-?\d[\d.,]*( ± \S+)?", "#", line)).strip()


@contextlib.contextmanager
def machine_for(script, request):
    """The variables under which a script runs. Leaving waits for any jobs that it submitted."""
    if "mpirun" in script or "sbatch" in script:
        request.getfixturevalue("mpi")
    if "sbatch" not in script:
        yield environment()
        return
    if missing := missing_programs():
        pytest.skip(f"needs Slurm: {', '.join(missing)} not found")
    with private_slurm() as slurm:
        yield slurm.environment
        wait_until(lambda: not slurm("squeue", "--noheader"), seconds=300, pause=0.1)
        assert slurm("squeue", "--noheader", "--states=all", "--format=%T") == "COMPLETED"


def run_blocks(examples, folder, program, request):
    lay_out_checkout(folder, program)
    printed = ""
    for saved_as, language, text in examples:
        if saved_as:
            (folder / saved_as).write_text(with_few_replicates(text))
        elif language == "text":
            shown = {without_figures(line) for line in text.splitlines() if "…" not in line}
            assert shown - set(map(without_figures, printed.splitlines())) == set(), printed
        else:
            with machine_for(text, request) as variables:
                path = [program.parent, Path(sys.executable).parent, variables["PATH"]]
                done = subprocess.run(
                    [*INTERPRETERS[language], re.sub(r"replicates=\d+", "replicates=3", text)],
                    cwd=folder,
                    env=variables | {"PATH": os.pathsep.join(map(str, path))},
                    capture_output=True,
                    text=True,
                )
            printed = done.stderr + done.stdout
            assert done.returncode == 0, text + printed
            assert not re.search(r"[1-9]\d* failed", done.stderr), text + printed
