"""What figures and tables call parameters, methods and measures.

A title is text with mathematics between dollar signs. Only what Matplotlib can draw counts as
mathematics, and so no title brings a command such as \\input into a LaTeX table.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from matplotlib.mathtext import MathTextParser

GREEK = {
    unicodedata.name(letter).split()[-1].lower(): letter for letter in "αβγδεζηθικμνξπρστυφχψω"
} | {"lambda": "λ"}
GREEK |= {name.title(): x.upper() for name, x in GREEK.items() if x in "γδθλξπσφψω"}

_MATH = re.compile(r"(?<!\\)\$(.+?)(?<!\\)\$")
_DEFAULTS = {
    **{name: f"${name}$" for name in ("n", "K", "p", "d")},
    **{name: f"$\\{name}$" for name in GREEK},
    **{f"{letter}{index}": f"${letter}_{index}$" for letter in "pr" for index in "123"},
    "d_cov": r"$d_{\mathrm{cov}}$",
    "p_out_type1": r"$p_{\mathrm{out}}^{\mathrm{type\,1}}$",
    "p_out_type2": r"$p_{\mathrm{out}}^{\mathrm{type\,2}}$",
    "out_in": r"$p_{\mathrm{out}}/p_{\mathrm{in}}$",
    "signal": "Signal",
    "mean_degree": "Mean degree",
    "degree_spread": "Degree spread",
    "node_type": "Type",
    "misclustering": "Misclustering rate",
    **{name: name.upper() for name in ("ari", "nmi", "ami")},
    "modularity": "Modularity",
    "overlap": "Overlap",
    "smallest_recall": "Smallest community’s recall",
    "clusters": "Clusters",
    "rate_error": "Relative error of the rates",
    "exact_recovery": "P(exact recovery)",
    "rejection": "Rejection rate",
    "k_correct": r"P($\hat{K} = K$)",
    "k_found": "Clusters found",
    "p_value": "$p$-value",
}


@dataclass(frozen=True)
class Title:
    """CSV has the `name`. Readers get the `text`, or without one the name as it stands."""

    name: str
    text: str = ""

    def __str__(self) -> str:
        return self.name

    @property
    def markup(self) -> str:
        """The text, or one that reads as the name does."""
        return self.text or self.name.replace("$", r"\$")

    @property
    def parts(self) -> list[tuple[str, bool]]:
        """The pieces in order, each with whether it is mathematics."""
        if not self.text:
            return [(self.name, False)]
        pieces = enumerate(_MATH.split(self.text))
        return [(x, True) if i % 2 else (x.replace(r"\$", "$"), False) for i, x in pieces]

    @property
    def plain(self) -> str:
        """For the page, which sets no mathematics; the name, if Unicode cannot stand in for it."""
        pieces = [(_in_unicode(piece) if math else piece, math) for piece, math in self.parts]
        if any(math and "\\" in piece for piece, math in pieces):
            return self.name
        return "".join(piece for piece, _ in pieces)


Text = str | Title


def _in_unicode(math: str) -> str:
    math = re.sub(r"\\([A-Za-z]+)", lambda found: GREEK.get(found[1], found[0]), math)
    math = re.sub(r"\\(?:wide)?hat\W*(\w)", "\\1\u0302", math)
    return re.sub(r"\\(?:mathrm|text|,)|[{}]", "", math)


def plain(text: Text) -> str:
    return text if isinstance(text, str) else text.plain


def joined(pieces: Iterable[Text], separator: str = "") -> Title:
    titles = [Title(piece) if isinstance(piece, str) else piece for piece in pieces]
    name = separator.join(title.name for title in titles)
    texts = (title.markup for title in titles)
    return Title(name, separator.join(texts) if any(title.text for title in titles) else "")


class Titles:
    """The user's titles, over the defaults. One whose mathematics is faulty stays text."""

    def __init__(self, given: Mapping[str, str] | None = None) -> None:
        self.given = {name: " ".join(text.split()) for name, text in (given or {}).items()}
        self.faulty = [name for name, text in self.given.items() if not _can_be_set(text)]
        for name in self.faulty:
            self.given[name] = self.given[name].replace(r"\$", "$").replace("$", r"\$")

    def __getitem__(self, name: str) -> Title:
        return Title(name, self.given.get(name, _DEFAULTS.get(name, "")))

    def of_label(self, label: str) -> Title:
        """Of a method or a word, which has no default."""
        return Title(label, self.given.get(label, ""))

    def of_parameter(self, name: str) -> Title:
        if name in self.given or not name.startswith("parameters."):
            return self[name]
        return Title(name, self[name.removeprefix("parameters.")].markup)

    def of_tied(self, names: Iterable[str]) -> Title:
        """Of parameters that take the same values. A method's setting that merely follows the
        model, as in "lam,oracle.lam", goes unsaid."""
        names = list(names)
        if (whole := ",".join(names)) in self.given:
            return self[whole]
        titled = [name for name in names if name in self.given]
        of_model = [name for name in names if "." not in name.removeprefix("parameters.")]
        endings = {name.rpartition(".")[2] for name in names}
        if len(names) > 1 and not titled and not of_model and len(endings) == 1:
            return self[endings.pop()]
        kept = [name for name in names if name in titled or name in of_model] or names
        titles = {t.markup: t for t in map(self.of_parameter, kept)}
        return joined(titles.values(), " = ")


def _can_be_set(text: str) -> bool:
    """TeX reads ^^ as the code of a character, and the other three as its own."""
    for math in _MATH.findall(text):
        if re.search(r"\^\^|(?<!\\)[%#&]|\\\\", math):
            return False
        try:
            MathTextParser("path").parse(f"${math}$")
        except (ValueError, RecursionError):
            return False
    return True
