"""What a release offers, as test_promises.py checks it.

To record a new release, run this in its checkout, after tests/run.sh:

    PYTHONPATH=build/python python tests/end_to_end/release.py build/hetcov \\
        > tests/fixtures/release-VERSION.json
"""

import hashlib
import importlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import hetcov_report

COMMANDS = "run summary status merge generate replay cluster predict check unga"
# The flags of `cluster` that the packages spell otherwise, or lack.
NO_KEYWORDS = {"nodes", "type", "output", "set", "quiet", "dry-run", "help"}
R_NAMES = """
code <- new.env()
for (file in Sys.glob("bindings/r/R/*.R")) sys.source(file, code)
offered <- parseNamespaceFile("r", "bindings")
for (name in c(offered$exports, paste(offered$S3methods[, 1], offered$S3methods[, 2], sep = "."))) {
  defaults <- vapply(formals(code[[name]]), deparse1, "")
  after_dots <- cumsum(names(defaults) == "...") > 0
  kinds <- ifelse(after_dots, "keyword_only", "positional_or_keyword")
  arguments <- sub("=$", "", paste0(names(defaults), "=", defaults))
  writeLines(paste0(name, "\\t", toString(paste(arguments, kinds))))
}
"""


def digest(*paths):
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]


def flags(program, command):
    text = subprocess.check_output([program, command, "--help"], text=True)
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text.partition("Examples:")[0])))


def network(program, config):
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "generate", config, "--cell", "1", "--replicate", "3", "-o", folder]
        subprocess.run(command, check=True, capture_output=True)
        return digest(Path(folder, "edges.csv"), Path(folder, "nodes.csv"))


def parameters(found):
    """Of a function, with their defaults and kinds."""
    if not inspect.isfunction(found):
        return ""
    listed = inspect.signature(found).parameters.values()
    return ", ".join(
        f"{one.replace(annotation=one.empty)} {one.kind.name.lower()}" for one in listed
    )


def report_names():
    return {name: parameters(getattr(hetcov_report, name)) for name in hetcov_report.__all__}


def python_names():
    """With the fields and methods that the package's classes define themselves."""
    package, names = importlib.import_module("hetcov"), {}
    for name in package.__all__:
        found = getattr(package, name)
        names[name] = parameters(found.__init__ if name == "HetCov" else found)
        for owner in found.__mro__ if inspect.isclass(found) else []:
            if owner.__module__.startswith("hetcov."):
                members = dict.fromkeys(inspect.get_annotations(owner)) | vars(owner)
                public = (member for member in members if not member.startswith("_"))
                names |= {f"{name}.{member}": parameters(members[member]) for member in public}
    return names


def r_names(root):
    """The exported functions and S3 methods. An argument after the dots goes by its name."""
    text = subprocess.check_output(["Rscript", "-"], input=R_NAMES, cwd=root, text=True)
    return dict(line.split("\t") for line in text.splitlines())


def keywords(program):
    """What `cluster` takes in both packages, by name or among its further arguments."""
    names = {flag[2:] for flag in flags(program, "cluster") if flag.startswith("--")}
    return " ".join(sorted(name.replace("-", "_") for name in names - NO_KEYWORDS))


def describe(program):
    configs = [
        path
        for path in sorted(Path("configs").glob("*.json"))
        if '"$schema": "s' in path.read_text()
    ]
    sweeps = [path for path in configs if not re.search('"(boundary|fit)":', path.read_text())]
    return {
        "files": {
            str(path): digest(path) for path in configs + sorted(Path("examples").rglob("*.?pp"))
        },
        "networks": {str(path): network(program, path) for path in sweeps},
        "flags": {command: " ".join(flags(program, command)) for command in COMMANDS.split()},
        "report": report_names(),
        "python": python_names(),
        "r": r_names("."),
        "keywords": keywords(program),
    }


if __name__ == "__main__":
    print(json.dumps(describe(sys.argv[1]), indent=1))
