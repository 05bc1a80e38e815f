"""A damaged result gets a message, from the program and the report, and never shows a number."""

import resource
import shutil

import h5py
import pytest
from harness import QUICK, ROOT, assert_same_results

from hetcov_report import InputError, read_dataset

FIXTURES = ROOT / "tests" / "fixtures"
STUDY = QUICK | {"replicates": 3, "methods": ["het"]}


def zero_heap(path):
    """An object of no size in the heap of strings, on which HDF5 1.10 loops for ever."""
    data = bytearray(path.read_bytes())
    start = data.index(b"GCOL") + 16
    data[start : start + 64] = bytes(64)
    path.write_bytes(data)


def flip_result(path):
    with h5py.File(path) as file:
        array = file["misclustering"].id
        place = array.get_offset() or array.get_chunk_info(0).byte_offset
    data = bytearray(path.read_bytes())
    data[place + 6] ^= 0x10
    path.write_bytes(data)


def zero_end(path):
    path.write_bytes(path.read_bytes()[:-4096] + bytes(4096))


def cut(path):
    path.write_bytes(path.read_bytes()[:-100])


def assert_refused(hetcov, path):
    refusal = hetcov("summary", path.name, status=2)
    assert refusal.stdout == ""
    assert refusal.stderr.startswith(f"hetcov: {path.name}: the file is damaged")
    with pytest.raises(InputError, match="damaged"):
        read_dataset(path)


@pytest.mark.parametrize("damage", [zero_heap, flip_result, zero_end, cut])
def test_a_damaged_study_is_neither_shown_nor_resumed(hetcov, tmp_path, damage):
    config = hetcov.config(STUDY)
    hetcov("run", config)
    damage(tmp_path / "study.h5")
    assert_refused(hetcov, tmp_path / "study.h5")
    assert "--overwrite" in hetcov("run", config, status=2).stderr
    assert "damaged" in hetcov("merge", "study.h5", "-o", "merged.h5", status=2).stderr


def test_other_programs_notice_damaged_numbers(hetcov, tmp_path):
    hetcov("run", hetcov.config(STUDY))
    flip_result(tmp_path / "study.h5")
    with h5py.File(tmp_path / "study.h5") as file, pytest.raises(OSError, match="filter"):
        file["misclustering"][...]


@pytest.mark.parametrize("damage", [zero_heap, flip_result, cut])
def test_a_damaged_file_of_the_first_release(hetcov, tmp_path, damage):
    shutil.copy(FIXTURES / "study-v1.h5", tmp_path / "old.h5")
    damage(tmp_path / "old.h5")
    assert_refused(hetcov, tmp_path / "old.h5")


def test_a_file_that_its_user_has_annotated_still_opens(hetcov, tmp_path):
    hetcov("run", hetcov.config(STUDY))
    before = hetcov("summary", "study.h5").stdout
    with h5py.File(tmp_path / "study.h5", "r+") as file:
        file.attrs["remark"] = "for the second draft"
    assert hetcov("summary", "study.h5").stdout == before
    assert read_dataset(tmp_path / "study.h5").attrs["remark"] == "for the second draft"


@pytest.mark.parametrize("room", [3000, 20_000, -1])
def test_a_disk_that_fills_during_the_save_loses_nothing(hetcov, tmp_path, room):
    config = hetcov.config(STUDY)
    hetcov("run", config, "-o", "whole.h5")
    limit = room % (tmp_path / "whole.h5").stat().st_size

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    failed = hetcov("run", config, "--quiet", status=1, preexec_fn=fill_disk)
    assert failed.stderr.startswith("hetcov: cannot write study.h5: File too large")
    assert failed.stderr.count("\n") == 1
    assert hetcov.files() == ["study.h5.journal", "study.json", "whole.h5"]
    assert "3 done before" in hetcov("run", config).stderr
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")


@pytest.mark.parametrize(
    "command",
    [
        "generate study.json -o .",
        "cluster edges.csv --nodes nodes.csv -k 2 --method cov -o out.csv",
        "cluster edges.csv --nodes nodes.csv -k 2 --method cov -o out.h5",
    ],
)
def test_a_limit_on_the_size_of_files_is_an_error_that_changes_nothing(hetcov, tmp_path, command):
    # Its edges fit within the limit, and its nodes do not.
    model = {"n": 300, "shares": [[1, 1]], "P": [[0.002, 0], [0, 0.002]], "M": [[0.1], [0.9]]}
    hetcov("generate", hetcov.config({"model": model}), "--replicate", 1, "-o", ".")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def limit_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    assert "File too large" in hetcov(*command.split(), status=1, preexec_fn=limit_size).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
