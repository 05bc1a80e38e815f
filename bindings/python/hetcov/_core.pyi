from collections.abc import Callable
from typing import Any, TypeAlias

_Keywords: TypeAlias = dict[str, list[str]]
_Waiting: TypeAlias = Callable[[str], None]
_Answer: TypeAlias = dict[str, dict[str, Any]]

version: str

def cluster(keywords: _Keywords, given: dict[str, Any] | None, waiting: _Waiting) -> _Answer: ...
def load(path: str, waiting: _Waiting, /) -> _Answer: ...
def ask(
    handle: object,
    question: str,
    keywords: _Keywords,
    given: dict[str, Any] | None,
    waiting: _Waiting,
) -> _Answer: ...
def to_bytes(handle: object, waiting: _Waiting, /) -> bytes: ...
def from_bytes(stored: bytes, /) -> object: ...
def generate(keywords: _Keywords, config: str, waiting: _Waiting, /) -> _Answer: ...
def run(
    keywords: _Keywords,
    config: str,
    files: list[object],
    program: str,
    variables: list[str],
    draws_bar: bool,
    waiting: _Waiting,
    /,
) -> _Answer: ...
