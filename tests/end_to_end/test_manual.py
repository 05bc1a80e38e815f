"""The manual's examples run and print what it shows, its reference is current, and its site builds.

A page's blocks run in order, in a folder like a checkout. A block after "Save … as `NAME`:" is
written to that file, and a block of text holds lines that the example before it must print.
"""

import contextlib
import json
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

import hetcov_report as hr

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
# Blocks that do not run here, by their page and first words: the test that covers each, or why
# none does.
ELSEWHERE = {
    ("README", "./jobs/quick"): "test_install.py::test_the_installed_quickstart",
    ("getting-started", "./jobs/quick"): "test_install.py::test_the_installed_quickstart",
    ("getting-started", "cmake"): "test_install.py::test_the_installed_quickstart",
    ("getting-started", "micromamba"): "it needs a network; tests/toolchains.sh is the nearest",
    ("python", "pip"): "test_packages.py::test_a_wheel_from_a_git_url",
    ("python", ""): "test_python_run.py::test_the_manual_runs",
    ("r", ""): "test_r_package.py::test_the_manual_runs",
    ("report", "library(ncdf4)"): "test_report.py::test_the_manuals_r_example",
    ("unga", "jobs/unga.sh"): "test_unga_job.py::test_the_job_downloads",
    ("architecture", "python docs/"): "test_manual.py::test_the_reference_is_current",
    ("architecture", "config →"): "it is a diagram",
    ("architecture", "./tests/run.sh"): "these are the tests",
    ("performance", "tests/benchmarks"): "it takes half an hour",
}
INTERPRETERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"], "r": ["Rscript", "-e"]}


class Block(NamedTuple):
    saved_as: str
    language: str
    text: str


def blocks(page):
    pattern = r"(?:[Ss]ave\s[^`]*as\s`([^`]+)`:\n\n)?```(\w*)\n(.*?)```"
    return [Block(*found) for found in re.findall(pattern, page.read_text("utf-8"), re.DOTALL)]


def blocks_to_run(page):
    starts = tuple(start for name, start in ELSEWHERE if name == page.stem)
    return [block for block in blocks(page) if not block.text.startswith(starts)]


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


def run_page(page, folder, program, request):
    if ".R`" in page.read_text("utf-8"):
        request.getfixturevalue("r")
    lay_out_checkout(folder, program)
    printed = ""
    for saved_as, language, text in blocks_to_run(page):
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
            assert "failed" not in done.stderr, text + printed


@pytest.mark.parametrize("page", list(filter(blocks_to_run, PAGES)), ids=lambda page: page.stem)
def test_the_examples_of_a_page_run_in_order(page, program, tmp_path, request):
    run_page(page, tmp_path, program, request)
    if page.stem == "own-code":
        for name, label in (("compare.h5", "mine"), ("python.h5", "regularised")):
            errors = hr.read_table(tmp_path / name).query(f"method == '{label}' and cell == 0")
            assert errors.misclustering_mean.item() < 0.15
        assert (tmp_path / "report/compare-errors.pdf").is_file()


@pytest.mark.parametrize(("name", "start"), ELSEWHERE)
def test_a_block_that_runs_elsewhere_exists_and_so_does_its_test(name, start):
    (page,) = (page for page in PAGES if page.stem == name)
    assert any(block.text.startswith(start) for block in blocks(page))
    file, _, test = ELSEWHERE[name, start].partition("::")
    assert not test or f"def {test}" in Path(__file__).with_name(file).read_text("utf-8")


def test_the_reference_is_current(program):
    """If not: python docs/write_reference.py build/hetcov > docs/reference.md"""
    command = [sys.executable, ROOT / "docs/write_reference.py", program]
    written = subprocess.check_output(command, encoding="utf-8")
    assert written == (ROOT / "docs/reference.md").read_text("utf-8")


def test_the_site_builds_with_every_link_and_can_be_searched(tmp_path):
    """A link to a missing file or heading fails the strict build."""
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)
    index = json.loads((tmp_path / "search/search_index.json").read_text("utf-8"))
    assert len({entry["location"].partition("#")[0] for entry in index["docs"]}) == len(PAGES)
    assert any("--known" in entry["text"] for entry in index["docs"])


def test_every_page_that_the_code_names_exists():
    folders = "analysis/src bindings/bridge bindings/python bindings/r/R cmake configs examples"
    missing = [
        (path, name)
        for folder in f"{folders} include jobs src tests".split()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and path.suffix != ".pyc"
        for name in re.findall(rb"docs/[\w-]+\.md", path.read_bytes())
        if not (ROOT / name.decode()).exists()
    ]
    assert missing == []
