"""What was written against a release keeps working, and what it stored opens whole."""

import json
import re
import shlex
import shutil

import h5py
import pytest
import release
from harness import ROOT
from manual import blocks, run_blocks

import hetcov_report
from hetcov_report.files import FORMAT_VERSIONS

FIXTURES = ROOT / "tests/fixtures"
NOT_BUILT = "tests/run.sh builds the Python package"
# Defaults that CHANGELOG.md gives up on purpose. The arguments themselves must remain.
NEW_DEFAULTS = {"cluster": "k"}
# From the manual of 1.0.0.
COMMAND_LINES = """
run configs/quickstart.json --dry-run
run configs/quickstart.json --set replicates=2
run configs/quickstart.json --set replicates=3 --set 'sweep.d_cov=[0.25,0.5]'
status quickstart.h5
summary quickstart.h5 --csv
run configs/quickstart.json --set replicates=2 --shard 0/2 -o part0.h5 --threads 1 --timings
run configs/quickstart.json --set replicates=2 --shard 1/2 -o part1.h5 --time-limit 1h30m
merge part0.h5 part1.h5 -o merged.h5
generate configs/quickstart.json --cell 2 --replicate 7 -o network
cluster network/edges.csv --nodes network/nodes.csv -k 1=3,2=auto --ignore label --quiet
cluster examples/network/edges.csv --nodes examples/network/nodes.csv -k 3 --truth field -o c.h5
cluster network/edges.csv -k 2 --method het --set alpha=0.01 --seed 2 --delimiter comma --header 1
"""


RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(FIXTURES.glob("release-*.json"))
}


@pytest.fixture(params=RELEASES)
def promised(request):
    return RELEASES[request.param]


@pytest.fixture(params=[name for name, record in RELEASES.items() if "python" in record])
def promised_of_packages(request):
    return RELEASES[request.param]


def test_the_configs_and_examples_that_other_tests_run_are_unchanged(promised):
    assert {name: release.digest(ROOT / name) for name in promised["files"]} == promised["files"]


def test_its_configs_give_the_same_networks(promised, program):
    found = {name: release.network(program, ROOT / name) for name in promised["networks"]}
    assert found == promised["networks"]


def test_its_flags_remain(promised, program):
    for command, flags in promised["flags"].items():
        assert set(flags.split()) <= set(release.flags(program, command))


def assert_same_calls_work(promised, found):
    """New positional arguments come last, and new keywords anywhere."""
    for name, before in promised.items():
        now = found[name]
        if name in NEW_DEFAULTS:
            before, now = (
                re.sub(rf"\b({NEW_DEFAULTS[name]})=[^,]* ", r"\1= ", one) for one in (before, now)
            )
        before, now = (
            re.findall(r"(.+?) (\w*(?:positional|keyword)\w*)(?:, |$)", one)
            for one in (before, now)
        )
        positional = [one for one in before if "positional" in one[1]]
        assert now[: len(positional)] == positional, name
        assert set(before) <= set(now), name


def test_the_reports_functions_take_the_same_arguments(promised):
    assert_same_calls_work(promised["report"], release.report_names())


def test_the_python_package_keeps_its_names_and_arguments(promised_of_packages):
    pytest.importorskip("hetcov", reason=NOT_BUILT)
    assert_same_calls_work(promised_of_packages["python"], release.python_names())


def test_the_r_package_keeps_its_names_and_arguments(promised_of_packages, r):
    assert_same_calls_work(promised_of_packages["r"], release.r_names(ROOT))


def test_cluster_keeps_its_further_keywords(promised_of_packages, tmp_path):
    cluster = pytest.importorskip("hetcov", reason=NOT_BUILT).cluster

    def is_unknown(keyword):
        with pytest.raises((ValueError, OSError)) as refusal:
            cluster(tmp_path / "absent.csv", **{keyword: "1"})
        return "there is no argument" in str(refusal.value)

    assert is_unknown("wieght")
    assert list(filter(is_unknown, promised_of_packages["keywords"].split())) == []


def test_its_command_lines_work(hetcov):
    for name in ("configs", "examples"):
        (hetcov.folder / name).symlink_to(ROOT / name)
    printed = [hetcov(*shlex.split(line)).stdout for line in COMMAND_LINES.strip().splitlines()]
    assert printed[-1].startswith("id,type,cluster\n")
    assert printed[-3].startswith("id,type,cluster,confidence\n")
    assert {"merged.h5", "c.h5"} <= set(hetcov.files())


def test_the_commands_and_python_scripts_of_its_manual_work(program, tmp_path, request):
    """test_r_package.py runs the script in R."""
    pytest.importorskip("hetcov", reason=NOT_BUILT)
    examples = [one for one in blocks(FIXTURES / "manual-1.1.0.md") if one.language != "r"]
    run_blocks(examples, tmp_path, program, request)
    errors = hetcov_report.read_table(tmp_path / "weights.h5").query("method == 'mine'")
    assert errors.misclustering_mean.min() < 0.15
    assert (tmp_path / "results/mine.pdf").is_file()


def test_every_version_of_every_format_has_a_fixture():
    """The report refuses a version past these, so they keep up with the program."""
    stored = set()
    for path in FIXTURES.glob("*-v*.h5"):
        with h5py.File(path) as file:
            stored.add((file.attrs["format"], file.attrs["format_version"]))
    versions = FORMAT_VERSIONS.items()
    assert stored == {(name, n + 1) for name, newest in versions for n in range(newest)}
    source = (ROOT / "src/store/journal.cpp").read_text("utf-8")
    newest = int(re.search(r"journal_version = (\d+)", source)[1])
    journals = {path.read_bytes().partition(b"\n")[0] for path in FIXTURES.glob("*.journal")}
    assert journals == {b"hetcov-journal %d" % (n + 1) for n in range(newest)}


def test_every_part_has_the_programs_version_and_its_record(hetcov):
    version = hetcov("--version").stdout.split()[1]
    assert f"release-{version}" in RELEASES
    for name, line in {
        "analysis/pyproject.toml": f'version = "{version}"',
        "bindings/r/DESCRIPTION": f"Version: {version}",
        "CITATION.cff": f"version: {version}",
        "CHANGELOG.md": f"## {version}",
    }.items():
        assert line in (ROOT / name).read_text("utf-8").splitlines(), name


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*-v*.h5")), ids=lambda path: path.stem)
def test_a_stored_file_opens_whole_and_gets_a_report(path, tmp_path):
    copy = shutil.copy(path, tmp_path)
    with h5py.File(copy) as file:
        sizes = {name: dataset.size for name, dataset in file.items()}
    opened = hetcov_report.read_dataset(copy)
    assert {name: opened[name].size for name in sizes} == sizes
    assert hetcov_report.write_report([copy], tmp_path / "report").page.is_file()
    assert list((tmp_path / "report").glob("*.png"))
    assert release.digest(path) == release.digest(tmp_path / path.name)
