"""The analysis of General Assembly votes in memory."""

from dataclasses import dataclass

import numpy as np

from hetcov_report.drawing.style import SHARED_PALETTE, Palette
from hetcov_report.files import UNGA, FileName, Flags, Floats, Integers, ResultFile, open_result

_PER_YEAR = ("K", "method", "year")
JOINT = "all years"
"""In place of a method, this picks the joint model."""
_VOTES = ("year", "country", "issue")


@dataclass(frozen=True)
class WorldMap:
    """Outlines as rings of (longitude, latitude). A shape's country [year, shape] may be −1."""

    rings: list[Floats]
    is_hole: Flags
    ring_shape: Integers
    shape_country: Integers


@dataclass(frozen=True)
class JointModel:
    """All years as one model. The first arrays are [year, country]; it is the first contender."""

    k: int
    bloc: Integers
    confidence: Floats
    change_probability: Floats
    contenders: list[str]
    variance_explained: Floats | None
    """[contender, year]"""
    hidden_shares: list[float]
    log_loss: Floats | None
    """[contender, hidden share, year], as is `accuracy`."""
    accuracy: Floats | None


class Assembly:
    """Arrays are indexed as in the file. A bloc is 0 for no vote, or else counts from 1."""

    def __init__(self, file: ResultFile, palette: Palette) -> None:
        self.origin = file.origin()
        self.name = file.text("name")
        self.ks: list[int] = file.integers("K").tolist()
        self.methods = file.texts("method")
        self.styles = [palette.style(label) for label in self.methods]
        self.years: list[int] = file.integers("year").tolist()
        self.year_pairs = file.texts("year_pair")
        self.countries = file.texts("country")
        self.messages = [message for message in file.texts("message") if message]
        self.sizes = {x: file.integers(x, "year") for x in ("countries", "roll_calls", "edges")}

        self.bloc_names = file.texts("bloc_name")
        blocs = range(len(self.bloc_names) + 1)
        self.bloc = file.indices("bloc", *_PER_YEAR, "country", allowed=blocs)
        if self.bloc.size == 0:
            raise file.damaged("'bloc' is empty")
        self.anchors_together = file.flags("anchors_together", *_PER_YEAR)
        self.stability = file.floats("stability", "K", "method", "year_pair")
        self.published_stability = file.floats("published_stability", "method", "year_pair")

        self.groups = file.texts("group")
        self.references = file.texts("reference")
        self.group_member = file.flags("group_member", "group", "country")
        self.lcp = file.floats("lcp", *_PER_YEAR, "group")
        self.affiliation = file.floats("affiliation", *_PER_YEAR, "group", "reference")

        self.country_sets = file.texts("country_set")
        self.set_member = file.flags("country_set_member", "country_set", "country")
        self.gdp = file.floats("gdp", "year", "country")
        self.gdp_imputed = file.flags("gdp_imputed", "year", "country")
        self.ideal_point = file.optional_floats("ideal_point", "year", "country")
        self.variance_explained = file.optional_floats("ideal_point_variance_explained", *_PER_YEAR)

        self.issues = file.texts("issue")
        self.yes = file.integers("yes", *_VOTES)
        self.cast = self.yes + file.integers("no", *_VOTES) + file.integers("abstain", *_VOTES)
        self.featured = file.flags("featured", "country")
        self.joint = _joint_model(file, blocs) if "joint_bloc" in file else None
        self.world = _world_map(file) if "longitude" in file else None

    @property
    def main_k(self) -> int:
        """The K that figures show unless told otherwise: the paper's 3, or else the first."""
        return 3 if 3 in self.ks else self.ks[0]

    @property
    def main_method(self) -> str:
        return "het_cov" if "het_cov" in self.methods else self.methods[0]

    def k_index(self, k: int | None) -> int:
        return position(self.ks, k or self.main_k, "K")

    def blocs(self, k: int | None = None, method: str | None = None) -> Integers:
        """Every country's bloc [year, country]."""
        if method == JOINT and self.joint is not None:
            return self.joint.bloc
        index = position(self.methods, method or self.main_method, "method")
        return self.bloc[self.k_index(k), index, :, :]


def position(names: list[str] | list[int], name: str | int, what: str) -> int:
    """Where a name stands, or else an error that lists the choices."""
    for index, candidate in enumerate(names):
        if candidate == name:
            return index
    raise ValueError(f"no {what} {name!r}; there are {names}")


def read_unga(path: FileName, palette: Palette | None = None) -> Assembly:
    """Reads the output of `hetcov unga`. Raises InputError."""
    with open_result(path, UNGA) as file:
        return Assembly(file, palette or SHARED_PALETTE)


def _joint_model(file: ResultFile, blocs: range) -> JointModel:
    tests = "contender", "hidden_share", "year"
    return JointModel(
        int(file.number("joint_K")),
        file.indices("joint_bloc", "year", "country", allowed=blocs),
        file.floats("joint_confidence", "year", "country"),
        file.floats("joint_change_probability", "year", "country"),
        file.texts("contender"),
        file.optional_floats("contender_variance_explained", "contender", "year"),
        file.floats("hidden_share").tolist() if "hidden_share" in file else [],
        file.optional_floats("hidden_log_loss", *tests),
        file.optional_floats("hidden_accuracy", *tests),
    )


def _world_map(file: ResultFile) -> WorldMap:
    points = np.column_stack([file.floats(x, "map_point") for x in ("longitude", "latitude")])
    sizes = file.indices("ring_size", "map_ring", allowed=range(1, len(points) + 1))
    if sizes.sum() != len(points):
        raise file.damaged("'ring_size' does not add up to the points of the map")
    return WorldMap(
        np.split(points, np.cumsum(sizes)[:-1]),
        file.flags("ring_hole", "map_ring"),
        file.indices("ring_shape", "map_ring", allowed=range(file.length("map_shape"))),
        file.indices(
            "shape_country", "year", "map_shape", allowed=range(-1, file.length("country"))
        ),
    )
