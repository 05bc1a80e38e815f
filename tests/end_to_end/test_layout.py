"""Dependencies point one way: a part includes only itself and the parts before it."""

import re
from collections import Counter

from harness import ROOT

LIBRARY, PROGRAM = (
    re.search(rf"set\({name} ([^)]*)\)", (ROOT / "CMakeLists.txt").read_text())[1].split()
    for name in ("HETCOV_LIBRARY_PARTS", "HETCOV_PROGRAM_PARTS")
)
PARTS = LIBRARY + PROGRAM


def includes(folder):
    return [
        (path.relative_to(ROOT), name)
        for path in folder.rglob("*.[ch]pp")
        for name in re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.MULTILINE)
    ]


def part_includes(part):
    return includes(ROOT / "src" / part) + includes(ROOT / "include/hetcov" / part)


def test_every_folder_is_a_listed_part():
    assert {path.name for path in (ROOT / "src").iterdir() if path.is_dir()} == set(PARTS)


def test_no_part_includes_a_later_one():
    assert [
        (path, name)
        for place, part in enumerate(PARTS)
        for path, name in part_includes(part)
        if name.removeprefix("hetcov/").split("/")[0] in [*PARTS[place + 1 :], ".."]
    ] == []


def test_no_layer_of_io_includes_a_later_one():
    layers = ["text", "tables", "formats", "assembly", "given", "further"]
    folders = {path.name for path in (ROOT / "src/io").iterdir() if path.is_dir()}
    assert folders == {*layers, "detect"}
    assert [name for _, name in includes(ROOT / "src/io/text") if "io/detect" in name] == []
    assert [
        (path, name)
        for place, layer in enumerate(layers)
        for path, name in includes(ROOT / "src/io" / layer)
        if name.startswith(tuple(f"io/{later}/" for later in layers[place + 1 :]))
    ] == []


def test_the_library_knows_neither_mpi_nor_hdf5():
    names = {name for part in LIBRARY for _, name in part_includes(part)}
    assert "omp.h" in names
    assert not {name for name in names if re.match("mpi|hdf5|H5", name)}


def test_public_headers_need_only_the_standard_library():
    assert [
        (path, name)
        for path, name in includes(ROOT / "include")
        if not re.fullmatch(r"\w+|hetcov/.*", name)
    ] == []


def test_no_two_headers_define_the_same_type():
    """The linker would merge their templates, such as those of std::vector, without a word."""
    names = Counter(
        name
        for folder in ("include", "src")
        for path in (ROOT / folder).rglob("*.hpp")
        for name in re.findall(
            r"^(?:struct|class|enum class) (\w+)\b[^;\n]*\{", path.read_text(), re.MULTILINE
        )
    )
    assert names["Network"] == 1
    assert [name for name, count in names.items() if count > 1] == []
