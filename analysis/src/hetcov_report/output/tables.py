"""Writes tables as CSV and as LaTeX. In both, a user's text stays text."""

import csv
import re
import unicodedata
from pathlib import Path

import numpy as np

from hetcov_report.document import Column, Table

_ROWS_ON_A_PAGE = 45
_CHARACTERS_ON_A_LINE = 60
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LATEX_TEXT = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&_{}"},
        # In braces, these cannot be taken as an option of the row break before them.
        **{character: f"{{{character}}}" for character in "[*"},
        **{chr(code): " " for code in (*range(32), 127)},
        **{
            letter: f"$\\{unicodedata.name(letter).split()[-1].lower()}$"
            for letter in "αβγδεζηθικμνξπρστυφχψω"
        },
        **{
            symbol: f"$\\{name}$"
            for symbol, name in {"λ": "lambda", "Φ": "Phi", "≤": "leq", "≥": "geq"}.items()
        },
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
        "−": "$-$",
    }
)


def is_numeric(column: Column) -> bool:
    return isinstance(column.values, np.ndarray) and column.values.dtype.kind in "iuf"


def shown(column: Column, rows: int | None = None) -> list[str]:
    """The first cells of a column as people read them."""
    if not is_numeric(column):
        return [str(value) for value in column.values[:rows]]
    return [
        "" if value != value else format(value, column.spec).replace("-", "−")
        for value in np.asarray(column.values[:rows]).tolist()
    ]


def write_csv(table: Table, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(_inert(column.name) for column in table.columns)
        writer.writerows(zip(*map(_csv_cells, table.columns), strict=True))


def _csv_cells(column: Column) -> list[str]:
    if not is_numeric(column):
        return [_inert(str(value)) for value in column.values]
    values = np.asarray(column.values).tolist()
    return ["" if value != value else repr(value).removesuffix(".0") for value in values]


def _inert(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def write_latex(table: Table, path: Path) -> None:
    """A bare tabular to \\input; a longtable when it would not fit on one page."""
    long = len(table) > _ROWS_ON_A_PAGE
    environment = "longtable" if long else "tabular"
    alignment = "".join(map(_alignment, table.columns))
    cells = [[_latex(cell) for cell in shown(column)] for column in table.columns]
    lines = [
        f"% {' '.join(table.caption.split())}",
        f"% Needs \\usepackage{{booktabs{',longtable' if long else ''}}}",
        f"\\begin{{{environment}}}{{{alignment}}}",
        r"\toprule",
        " & ".join(_latex(column.name) for column in table.columns) + r" \\",
        r"\midrule" + (r" \endhead" if long else ""),
        *(" & ".join(row) + r" \\" for row in zip(*cells, strict=True)),
        r"\bottomrule",
        f"\\end{{{environment}}}",
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _alignment(column: Column) -> str:
    if is_numeric(column):
        return "r"
    is_prose = max(map(len, column.values), default=0) > _CHARACTERS_ON_A_LINE
    return r"p{0.6\linewidth}" if is_prose else "l"


def _latex(text: str) -> str:
    escaped = text.translate(_LATEX_TEXT)
    return re.sub("-(?=-)", "-{}", escaped) if "--" in escaped else escaped
