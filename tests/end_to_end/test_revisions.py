"""Results of a method that has changed are neither mixed with new ones nor lost.

The fixtures come from version 1.0.0, in which `refined` had revision 1, and from 1.1.0, which did
not shuffle nodes.
"""

import json
import shutil

import h5py
import numpy as np
import pytest
from harness import ROOT, contents

FIXTURES = ROOT / "tests" / "fixtures"
STUDY = {
    "replicates": 4,
    "model": {"n": 60},
    "sweep": {"r3": [0.2, 0.4]},
    "methods": ["refined", "bayes"],
    "theory": True,
}


def results(path, label):
    with h5py.File(path) as file:
        method = list(file["method"].asstr()).index(label)
        return np.dstack([file["ari"][:, method], file["seconds"][:, method]])


def revisions(path):
    with h5py.File(path) as file:
        return dict(zip(file["method"].asstr(), file["method_revision"], strict=True))


def assert_same_methods(path, other):
    one, two = contents(path), contents(other)
    assert one["complete"] == 1
    differing = {name for name in one.keys() | two.keys() if one.get(name) != two.get(name)}
    assert differing <= {"theory_deviation", "theory_eigenvector_distance"}


@pytest.fixture
def old(hetcov, tmp_path):
    hetcov.config(STUDY)
    return shutil.copy(FIXTURES / "revision-1.h5", tmp_path / "old.h5")


@pytest.mark.parametrize("more", ["6", '{"min": 6, "max": 10, "target_se": 0.001}'])
def test_more_replicates_retire_the_old_results(hetcov, tmp_path, old, more):
    command = ["run", "study.json", "--set", f"replicates={more}"]
    said = hetcov(*command, "-o", old).stderr
    assert "kept under the label refined@1, and refined is computed afresh" in said
    assert revisions(old) == {"refined": 4, "bayes": 1, "refined@1": 1}
    before = FIXTURES / "revision-1.h5"
    assert (results(old, "refined@1")[:, :4] == results(before, "refined")).all()
    assert np.isnan(results(old, "refined@1")[:, 4:]).all()
    assert (results(old, "bayes")[:, :4] == results(before, "bayes")).all()
    hetcov(*command)
    with h5py.File(old) as file, h5py.File(tmp_path / "study.h5") as fresh:
        assert file.attrs["complete"] == 1
        assert (file["ari"][:, 0] == fresh["ari"][:, 0]).all()
        assert (file["theory_status"][...] == 1).all()
    assert hetcov(*command, "-o", old).stderr == f"{old} is already complete\n"
    assert "refined@1 holds the results of revision 1" in hetcov("summary", old).stdout


def test_a_method_with_nothing_left_to_do_keeps_its_label(hetcov, old):
    assert "already complete" in hetcov("run", "study.json", "-o", old).stderr
    assert old.read_bytes() == (FIXTURES / "revision-1.h5").read_bytes()
    more = 'methods=["hom", "refined", "bayes"]'
    assert "from its revision 1" in hetcov("run", "study.json", "-o", old, "--set", more).stderr
    assert revisions(old) == {"hom": 3, "refined": 1, "bayes": 1}
    assert (results(old, "refined") == results(FIXTURES / "revision-1.h5", "refined")).all()


def test_redo_discards_an_old_revision_only_when_it_is_named(hetcov, old):
    command = ["run", "study.json", "-o", old, "--set", "measures=[ami]", "--redo"]
    hetcov(*command, "ami")
    assert revisions(old) == {"refined": 4, "bayes": 1, "refined@1": 1}
    assert (results(old, "refined@1") == results(FIXTURES / "revision-1.h5", "refined")).all()
    hetcov(*command, "refined@1")
    assert revisions(old) == {"refined": 4, "bayes": 1}


def test_a_journal_retires_like_a_file(hetcov, tmp_path):
    shutil.copy(FIXTURES / "revision-1-killed.h5.journal", tmp_path / "study.h5.journal")
    kept = hetcov.table("summary", "study.h5", "--replicates")
    assert "refined@1" in hetcov("run", hetcov.config(STUDY)).stderr
    rows = hetcov.table("summary", "study.h5", "--replicates")
    assert [row | {"method": "refined"} for row in rows if row["method"] == "refined@1"] == [
        row for row in kept if row["method"] == "refined"
    ]
    assert 0 < len(kept) < 32 == sum(row["method"] != "refined@1" for row in rows)


def test_merge_keeps_revisions_apart_in_any_order(hetcov, tmp_path, old):
    hetcov("run", "study.json", "--shard", "0/2", "-o", "new.h5")
    # Both parts hold the theory, which two builds compute alike only to the solver's tolerance.
    with h5py.File(old) as earlier, h5py.File(tmp_path / "new.h5") as later:
        for name in ("theory_deviation", "theory_eigenvector_distance"):
            done = later["theory_status"][...] == 1
            assert later[name][...][done] == pytest.approx(earlier[name][...][done], rel=1e-6)
    refusal = hetcov("merge", old, "new.h5", "-o", "0.h5", status=2).stderr
    assert "revisions are never mixed" in refusal
    for index, parts in enumerate([[old, "new.h5"], ["new.h5", old]]):
        hetcov("merge", *parts, "--partial", "-o", f"{index}.h5")
        with h5py.File(tmp_path / f"{index}.h5") as file:
            assert (file["status"][...] == 1).sum(axis=(0, 2)).tolist() == [4, 8, 8]
        done = hetcov("run", "study.json", "-o", f"{index}.h5", "--timings")
        assert json.loads(done.stdout)["replicates"] == 4
    assert_same_methods(tmp_path / "0.h5", tmp_path / "1.h5")
    hetcov("merge", old, "-o", "0.h5")
    assert revisions(tmp_path / "0.h5") == {"refined": 4, "bayes": 1, "refined@1": 1}
    assert_same_methods(tmp_path / "0.h5", tmp_path / "1.h5")


def test_results_from_unshuffled_nodes_retire(hetcov, tmp_path):
    shutil.copy(FIXTURES / "unshuffled.h5.journal", tmp_path / "study.h5.journal")
    (tmp_path / "mine.py").write_text("def f(network, seed):\n return [0] * 50 + [1] * 50\n")
    model = {"n": 100, "shares": [[1, 1]], "P": [[0.1, 0.1], [0.1, 0.1]]}
    methods = [{"python": "mine.py:f", "K": 3}, "het"]
    config = hetcov.config({"replicates": 4, "model": model, "methods": methods})
    assert "kept under the label f@1" in hetcov("run", config).stderr
    new, het, old, earlier_het = hetcov.table("summary", "study.h5", "--csv")
    assert (earlier_het["method"], earlier_het["replicates"]) == ("het@2", "2")
    assert float(new["misclustering_mean"]) > 0.4
    assert (old["replicates"], old["misclustering_mean"], het["replicates"]) == ("2", "0", "4")
    assert (new["k_found_mean"], new["k_told_mean"]) == ("2", "3")
    assert (old["k_found_mean"], old["k_told_mean"]) == ("", "3")
