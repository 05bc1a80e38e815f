"""A hook for MkDocs. The site mirrors the checkout, so that the same links work in both."""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The theme's files, the pages, and whatever those link to."""
    root = Path(config.docs_dir).parent
    pages = [root / "README.md", root / "CHANGELOG.md", *root.glob("docs/*.md")]
    linked = [
        page.parent / target
        for page in pages
        for target in re.findall(r"\]\(([^):#\s]+)[)#]", page.read_text("utf-8"))
    ]
    paths = [*pages, *filter(Path.is_file, linked), root / "docs/site.css"]
    ours = [
        File(name, str(root), config.site_dir, config.use_directory_urls)
        for name in sorted({os.path.relpath(path, root) for path in paths})
    ]
    return Files([file for file in files if file.src_dir != config.docs_dir] + ours)
