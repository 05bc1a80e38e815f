from collections.abc import Callable
from typing import Any, Literal, TypeAlias

from hetcov._given import GivenNetwork

_Keywords: TypeAlias = dict[str, list[str]]
_Waiting: TypeAlias = Callable[[str], None]
_Answer: TypeAlias = dict[str, Any]

version: str

def cluster(keywords: _Keywords, network: GivenNetwork | None, waiting: _Waiting) -> _Answer: ...
def read_graph(keywords: _Keywords, waiting: _Waiting, /) -> _Answer: ...
def generate(config: str, replicate: int, shuffle: bool, waiting: _Waiting, /) -> _Answer: ...
def call_program(
    command: list[str], input: str, variables: list[str], draws_bar: bool, waiting: _Waiting, /
) -> _Answer: ...
def usual_column(
    role: Literal["source", "target", "weight", "id", "type"], names: list[Any], /
) -> int | None: ...
