"""From result files to a folder with the page, the figures and the tables."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hetcov_report.clustering.chapter import clustering_chapter
from hetcov_report.document import Chapter
from hetcov_report.drawing.style import Palette, report_style
from hetcov_report.files import CLUSTERING, STUDY, UNGA, FileName, InputError, open_result
from hetcov_report.output.figures import save_figures
from hetcov_report.output.page import render_page
from hetcov_report.output.tables import write_csv, write_latex
from hetcov_report.study.chapter import study_chapter
from hetcov_report.unga.chapter import unga_chapter

PAGE = "index.html"

_CHAPTERS: dict[str, Callable[[FileName, Palette], Chapter]] = {
    STUDY: study_chapter,
    CLUSTERING: lambda path, _: clustering_chapter(path),
    UNGA: unga_chapter,
}


@dataclass(frozen=True)
class Report:
    """Where the page is, and what its maker should be told."""

    page: Path
    warnings: list[str]


def write_report(paths: Sequence[FileName], folder: FileName) -> Report:
    """Reads all the files, then writes the report. After an InputError nothing has been written."""
    folder = Path(folder)
    with report_style():
        chapters = read_chapters(paths)
        with _staging_folder(folder) as staging:
            warnings = _write(chapters, Path(staging))
            # The page comes last, so that it never links to files that are not there yet.
            for file in sorted(Path(staging).iterdir(), key=lambda file: file.name == PAGE):
                file.replace(folder / file.name)
    return Report(folder / PAGE, warnings)


def read_chapters(paths: Sequence[FileName]) -> dict[str, Chapter]:
    """A chapter per file, keyed by the prefix that its figures' and tables' files get."""
    palette = Palette()
    chapters: dict[str, Chapter] = {}
    for path in paths:
        with open_result(path) as file:
            make_chapter = _CHAPTERS[file.format]
        chapters[_new_prefix(Path(path), list(chapters))] = make_chapter(path, palette)
    return chapters


def _new_prefix(path: Path, taken: Sequence[str]) -> str:
    """The file's name as far as it is safe in a link and in \\input, and unlike those taken."""
    letters = unicodedata.normalize("NFKD", path.stem).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9]+", "_", letters).strip("_")[:80] or "result"
    names = (stem if copy == 1 else f"{stem}_{copy}" for copy in range(1, len(taken) + 2))
    return next(name for name in names if name.lower() not in map(str.lower, taken))


def _staging_folder(folder: Path) -> tempfile.TemporaryDirectory[str]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot write the report there: {cause}") from error


def _write(chapters: dict[str, Chapter], folder: Path) -> list[str]:
    pictures = save_figures(
        {
            folder / f"{prefix}-{plot.name}": plot
            for prefix, chapter in chapters.items()
            for plot in chapter.plots
        }
    )
    for prefix, chapter in chapters.items():
        for table in chapter.tables:
            write_csv(table, folder / f"{prefix}-{table.name}.csv")
            write_latex(table, folder / f"{prefix}-{table.name}.tex")
    (folder / PAGE).write_text(render_page(chapters, pictures), "utf-8", errors="replace")
    warnings = [
        f"{chapter.origin.path}: {notice}"
        for chapter in chapters.values()
        for notice in chapter.notices
    ]
    if any(picture.lacks_glyphs for picture in pictures.values()):
        warnings.append("the figures' fonts lack some characters of your labels; tables have them")
    return warnings
