"""The example configs, and the JSON Schema against the parser."""

import json
import re

import h5py
import jsonschema
import pytest
from harness import ROOT, finish

SCHEMA = json.loads((ROOT / "configs" / "study.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
# The config of the UN study has keys of its own, and that of its fit is run in test_unga.py.
EXAMPLES = [
    path
    for path in sorted((ROOT / "configs").glob("*.json"))
    if "study.schema.json" in path.read_text() and path.stem != "unga_fit"
]
TINY = {"replicates": 1, "model": {"n": 30}}


def properties(*path):
    node = SCHEMA
    for key in path:
        node = SCHEMA["definitions"]["blockmodel"] if key == "model" else node["properties"][key]
    return node["properties"]


def without_comments(path):
    return json.loads(re.sub(r"(^|\s)//.*", "", path.read_text(), flags=re.MULTILINE))


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/papers/*")), ids=lambda path: path.stem)
def test_a_paper_fits_the_schema_and_its_methods_run(hetcov, tmp_path, path):
    VALIDATOR.validate(config := without_comments(path))
    config.pop("boundary", None)
    hetcov("generate", hetcov.config(config), "-o", "network")  # Checks every cell.
    hetcov("run", hetcov.config(config | {"sweep": {"n": [300]}, "replicates": 1}), "-o", "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert (file["status"][...] == 1).all(), file["message"][...]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_fits_the_schema_and_runs(hetcov, tmp_path, path):
    VALIDATOR.validate(without_comments(path))
    few = ["--set", "replicates=1"]
    if '"boundary": {' in path.read_text():
        few = ["--set", "boundary.max_replicates=20", "--set", "sweep.d_cov.step=0.8"]
    hetcov("run", path, *few, "--set", "clustering.alpha_points=3", "-o", "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert (file["status"][...] == 1).all(), file["message"][...]
        VALIDATOR.validate(json.loads(file.attrs["config"]))


def test_the_study_of_a_fit_fits_the_schema():
    config = without_comments(ROOT / "configs/unga_fit.json")
    VALIDATOR.validate(config)
    assert not VALIDATOR.is_valid(config | {"model": config["model"] | {"signal": -1}})


def test_the_schema_has_the_parsers_keys_and_defaults(hetcov, tmp_path):
    VALIDATOR.check_schema(SCHEMA)
    hetcov("run", hetcov.config({}), "--shard", "0/1000")
    with h5py.File(tmp_path / "study.shard-0-of-1000.h5") as file:
        filled = json.loads(file.attrs["config"])
    assert filled.keys() == properties().keys() - {
        "$schema",
        "measures",
        "boundary",
        "keep",
        "titles",
    }
    filled["methods"] = [method["method"] for method in filled["methods"]]
    for key in ("name", "seed", "replicates", "methods", "theory"):
        assert filled[key] == properties()[key]["default"]
    for section in ("model", "clustering"):
        assert filled[section] == {
            key: rule["default"] for key, rule in properties(section).items() if "default" in rule
        }


@pytest.mark.parametrize("name", ["planted", "contextual", "lfr"])
def test_the_schema_has_the_defaults_of_a_named_model(hetcov, tmp_path, name):
    hetcov("run", hetcov.config({"model": name, "methods": ["het"], "replicates": 1}))
    with h5py.File(tmp_path / "study.h5") as file:
        filled = json.loads(file.attrs["config"])
    VALIDATOR.validate(filled)
    rules = {
        key: properties("model")[key] if "$ref" in rule else rule
        for key, rule in SCHEMA["definitions"][name]["properties"].items()
    }
    defaults = {key: rule["default"] for key, rule in rules.items() if "default" in rule}
    assert filled["model"]["parameters"] == defaults


def probes():
    """For each setting: every choice, a wrong type, and both sides of its bounds."""
    for section in ("model", "clustering"):
        for key, rule in properties(section).items():
            # Only the parser can tell an expression from nonsense.
            values = [*rule.get("enum", []), None, {}]
            values += ["nonsense"] * (not isinstance(rule.get("type"), list))
            if "minimum" in rule:
                values += [rule["minimum"] - 1] + ([] if key == "n" else [rule["minimum"]])
            if "maximum" in rule:
                values += [rule["maximum"] * 2] + (
                    [rule["maximum"]] if rule["maximum"] <= 10 else []
                )
            if "integer" in rule.get("type", ""):
                values.append(2.5)
            context = (
                {"n": 30, "covariates": "gaussian", "snapshots": 2} if section == "model" else {}
            )
            yield from ({section: context | {key: value}} for value in values)
    for value in (
        0,
        3,
        2.5,
        "3",
        {},
        {"target_se": 0},
        {"target_se": 0.1},
        {"min": 1, "target_se": 0.1},
    ):
        yield {"replicates": value}
    for value in (
        [],
        [0.1],
        [0.1, 0.1],
        0.1,
        {"from": 0, "to": 0.1},
        {"from": 0, "to": 0.1, "step": 0},
        {"from": 0.1, "to": 0.2, "points": 3, "spacing": "log"},
        {"from": 0.1, "to": 0.2, "points": 1},
        {"from": 0.1, "to": 0.2, "points": 3, "step": 0.1},
    ):
        yield {"sweep": {"r3": value}}
    for value in (
        [],
        ["het"],
        ["het", "het"],
        [{"label": "a"}],
        [{"method": "het", "tau": 2}],
        [{"method": "het", "x": 2}],
    ):
        yield {"methods": value}
    for value in (2, 0, "auto", "model", [2, "auto"], []):
        yield {"clustering": {"K": value}}
    for value in ([2, 1], [], [1, 0]):
        yield {"model": {"n": 30, "community_sizes": value}}
    for law in ("uniform", "pareto", "normal"):
        yield {"model": {"n": "3 * 10", "degrees": {"law": law, "from": 0.2, "to": 1}}}
    for change in ({}, {"timeout": 0}, {"r": "a.R:f"}, {"alpha": 1}, {"python": "a.py"}, {"K": 2}):
        yield {"methods": [{"python": "a.py:f"} | change]}
    for value in (["ami"], "ami", [{"measure": "ami", "label": "a"}], [{"command": "./a"}]):
        yield {"measures": value}
    yield from ({"seed": value} for value in (-1, 0, 2**64 - 1, 1.5))
    general = {"shares": [[1, 1]], "P": [[0.5, "q"], ["q", 0.5]], "parameters": {"q": 0.1}}
    yield from (
        {"model": general | change}
        for change in ({}, {"K": 2}, {"parameters": {"q": 0.1, "2q": 1}})
    )
    yield from ({"model": {"P": [[0.5]]}}, {"sweeps": {}}, {"theory": 1}, {"name": 3})


def test_the_schema_and_the_parser_accept_the_same(hetcov):
    disagreements = []
    for probe in probes():
        result = finish(
            hetcov.start("generate", hetcov.config(TINY | probe), "-o", "network"), None
        )
        if result.returncode != (0 if VALIDATOR.is_valid(TINY | probe) else 2):
            disagreements.append((probe, result.stderr))
    assert disagreements == []
