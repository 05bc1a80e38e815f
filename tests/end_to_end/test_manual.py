"""The manual's examples run as it shows, its reference is current, and its site builds."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROOT
from manual import blocks, run_blocks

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
    ("fitted-model", "hetcov unga"): "test_manual.py::test_the_example_of_un_votes_runs",
    ("architecture", "python docs/"): "test_manual.py::test_the_reference_is_current",
    ("architecture", "config →"): "it is a diagram",
    ("architecture", "./tests/run.sh"): "these are the tests",
    ("performance", "tests/benchmarks"): "it takes half an hour",
}


def blocks_to_run(page):
    starts = tuple(start for name, start in ELSEWHERE if name == page.stem)
    return [block for block in blocks(page) if not block.text.startswith(starts)]


@pytest.mark.parametrize("page", list(filter(blocks_to_run, PAGES)), ids=lambda page: page.stem)
def test_the_examples_of_a_page_run_in_order(page, program, tmp_path, request):
    if ".R`" in page.read_text("utf-8"):
        request.getfixturevalue("r")
    run_blocks(blocks_to_run(page), tmp_path, program, request)
    if page.stem == "own-code":
        for name, label in (("compare.h5", "mine"), ("python.h5", "regularised")):
            errors = hr.read_table(tmp_path / name).query(f"method == '{label}' and cell == 0")
            assert errors.misclustering_mean.item() < 0.15
        assert (tmp_path / "report/compare-errors.pdf").is_file()


def test_the_example_of_un_votes_runs(test_data, program, tmp_path, request):
    (tmp_path / "unga-data").symlink_to(test_data / "data/unga")
    examples = [one for one in blocks(ROOT / "docs/fitted-model.md") if "unga-data" in one.text]
    run_blocks(examples, tmp_path, program, request)
    assert (tmp_path / "report/unga_fit-errors.png").is_file()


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
