"""The command hetcov-report. Its exit status follows hetcov's: 0 done, 1 failed, 2 bad input."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from hetcov_report.files import InputError
from hetcov_report.report import write_report
from hetcov_report.study.choice import SPREADS

PROGRAM = "hetcov-report"


def main(arguments: Sequence[str] | None = None) -> int:
    options = argument_parser().parse_args(arguments)
    try:
        report = write_report(
            options.files,
            options.output,
            measures=options.measure or (),
            methods=options.methods or (),
            x=options.x,
            y=options.y,
            facets=[] if options.facets == ["none"] else options.facets,
            at={name: _commas(values) for name, values in options.at},
            titles=dict(options.title),
            spread=options.spread,
            width=options.width,
            names=dict(options.name),
        )
    except InputError as error:
        _say(f"error: {error}")
        return 2
    except OSError as error:
        _say(f"error: cannot write the report to {options.output}: {error.strerror or error}")
        return 1
    except KeyboardInterrupt:
        return 130
    for warning in report.warnings:
        _say(f"warning: {warning}")
    print(report.page)
    return 0


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=PROGRAM,
        description="Draw hetcov's results. Writes DIR/index.html and prints its path; beside it "
        "go each figure as PDF and PNG, and each table as CSV and LaTeX.",
        epilog="Example: hetcov-report power.h5 -o paper --measure rejection --width column",
    )
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="OUT.h5", help="from hetcov run, cluster or unga"
    )
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="DIR", help="the report's folder"
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {_version()}")
    parser.add_argument(
        "--width",
        help="the width of figures for print: column (3.3in), page (6.5in), or such as 85mm",
    )
    study = parser.add_argument_group("what to show of each study")
    names: dict[str, Any] = {"type": _commas, "action": "extend", "metavar": "A,B"}
    pairs: dict[str, Any] = {"type": _pair, "action": "append", "default": []}
    study.add_argument(
        "--measure", "--measures", **names, help="only these measures, in this order"
    )
    study.add_argument("--methods", "--method", **names, help="only these methods, in this order")
    study.add_argument("-x", "--x", metavar="NAME", help="the swept parameter along x")
    study.add_argument("-y", "--y", metavar="NAME", help="the one along y, in heat maps")
    study.add_argument(
        "--facets",
        **names,
        help="the parameters that make panels, or none; the others then make lines",
    )
    study.add_argument(
        "--at", **pairs, metavar="NAME=A,B", help="only these values of a parameter or of node_type"
    )
    study.add_argument(
        "--title",
        **pairs,
        metavar="NAME=TEXT",
        help="what to call a parameter, method or measure; $…$ is mathematics",
    )
    study.add_argument(
        "--spread", choices=SPREADS, default="se", help="what follows each mean (default: se)"
    )
    parser.add_argument_group("for a clustered network").add_argument(
        "--name",
        **pairs,
        metavar="CLUSTER=TEXT",
        help="what to call a cluster, as in 2=Hawks or, with several types, paper:2=Theory",
    )
    return parser


def _commas(text: str) -> list[str]:
    """Commas within brackets belong to a label."""
    return [part.strip() for part in re.split(r",(?![^(\[{]*[)\]}])", text)]


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals and value):
        raise argparse.ArgumentTypeError(f"expected a name, = and a value; found '{text}'")
    return name.strip(), value.strip()


def _version() -> str:
    try:
        return version(PROGRAM)
    except PackageNotFoundError:  # It came within the package hetcov.
        return version("hetcov")


def _say(message: str) -> None:
    line = "".join(character if character.isprintable() else " " for character in message)
    print(f"{PROGRAM}: {line}", file=sys.stderr)
