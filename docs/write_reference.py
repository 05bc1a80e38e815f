"""Prints docs/reference.md, from the program's tables, the config's schema and the report's parser.

python docs/write_reference.py build/hetcov > docs/reference.md
"""

import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from hetcov_report.cli import argument_parser

Json = dict[str, Any]
SCHEMA = json.loads((Path(__file__).parents[1] / "configs/study.schema.json").read_text("utf-8"))
INTRODUCTION = """# Reference

<!-- Written by docs/write_reference.py. Edit the tables in the code, and not this page. -->

Results go to standard output, and messages to standard error. The exit status is 0 when done, 1 on
a failure, 2 for bad input, with nothing written, and 75 when a run stopped early and can resume."""


def table(header: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [header.split(", "), *rows]
    texts = ["| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines]
    return "\n".join([texts[0], "|---" * len(header.split(", ")) + "|", *texts[1:]])


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def keys(rules: Json, prefix: str = "") -> list[list[str]]:
    """A key that the schema takes from another model is listed there."""
    rows = []
    for key, rule in rules["properties"].items():
        if "description" in rule and not key.startswith("$"):
            default = f"`{json.dumps(rule['default'])}`" if "default" in rule else ""
            choices = ", ".join(f"`{choice}`" for choice in rule.get("enum", []))
            meaning = rule["description"] + (choices and f" ({choices})")
            rows.append([f"`{prefix}{key}`", default, meaning])
    return rows


def commands(tables: Json) -> Iterator[str]:
    """An option that several commands share is listed with the first."""
    seen = []
    for name, command in tables["commands"].items():
        operands = [option["flags"] for option in command["options"] if option["operand"]]
        rows, shared = [], []
        for option in command["options"]:
            flags = option["flags"].replace(",", ", ")
            if option in seen:
                shared += [] if option["operand"] else [f"`{flags}`"]
            elif not option["operand"]:
                marks = " (required)" * option["required"] + " †" * option["files_only"]
                call = f"{flags} {option['value']}".strip()
                rows.append([f"`{call}`", option["help"] + marks])
                seen.append(option)
        usage = " ".join(["hetcov", name, *operands])
        also = f" It also takes {', '.join(shared)}, as above." * bool(shared)
        files = " Options marked † apply only to files, and not to a graph in Python or R."
        yield f"### hetcov {name}"
        yield f"`{usage}`: {command['summary']}.{also}" + files * ("†" in str(rows))
        if rows:
            yield table("Option, Meaning", rows)


def report_options() -> Iterator[list[str]]:
    for action in argument_parser()._actions:
        if action.option_strings and action.nargs != 0:
            value = action.metavar or action.dest.upper()
            choices = f": {', '.join(action.choices)}" if action.choices else ""
            yield [f"`{action.option_strings[0]} {value}`", sentence(action.help or "") + choices]


def sections(tables: Json) -> Iterator[str]:
    def named(kind: str) -> str:
        rows = ([f"`{name}`", text] for name, text in tables[kind].items())
        return table("Name, Description", rows)

    header, top = "Key, Default, Meaning", SCHEMA["properties"]
    yield INTRODUCTION
    yield "## Keys of a config"
    precision = keys(top["replicates"]["anyOf"][1], "replicates.")
    yield table(header, keys(SCHEMA) + precision + keys(top["boundary"], "boundary."))
    yield "## Models"
    fit = {"fit": SCHEMA["definitions"]["fit"]["description"]}
    for name, description in (tables["models"] | fit).items():
        rules = SCHEMA["definitions"][name]
        shared = [
            f"`{key}`"
            for key, rule in rules["properties"].items()
            if "blockmodel/" in rule.get("$ref", "")
        ]
        also = f" It also takes {', '.join(shared)}, as above." * bool(shared)
        yield from (f"### {name}", f"{sentence(description)}.{also}", table(header, keys(rules)))
    yield from ("## Methods", named("methods"))
    yield from ("## Settings of the methods", table(header, keys(top["clustering"])))
    yield from ("## Measures", named("measures"))
    yield from ("## Commands", *commands(tables))
    yield from ("### hetcov-report", table("Option, Meaning", report_options()))


if __name__ == "__main__":
    described = json.loads(subprocess.check_output([sys.argv[1], "describe"]))
    sys.stdout.buffer.write(("\n\n".join(sections(described)) + "\n").encode())
