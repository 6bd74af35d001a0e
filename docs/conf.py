"""Sphinx builds the manual from the checkout's root, so that the pages' links work on a code host too."""

from typing import Any

project = html_title = "lotsizing"
extensions = ["myst_nb"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*/*.md", "notebooks/*.ipynb"]
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
nb_execution_mode = "off"
html_theme = "furo"
html_show_copyright = html_copy_source = False

CONTENTS = {
    "Planning": ["docs/guide", "docs/week", "docs/board", "docs/workbooks", "docs/formats", "docs/proofs"],
    "Research": ["docs/own-constraints", "docs/mathematics/*", "docs/papers/*"],
    "Notebooks": ["notebooks/*"],
    "Reference": ["docs/reference", "docs/api", "docs/commands", "docs/benchmarks"],
    "Development": ["docs/architecture", "CONTRIBUTING"],
}


def _add_contents(app: Any, page: str, source: list[str]) -> None:
    """They are not in the README itself, where a code host would show them as code."""
    for caption, pages in CONTENTS.items() if page == root_doc else ():
        source[0] += "\n".join(
            ["\n```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *pages, "```\n"]
        )


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
