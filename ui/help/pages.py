"""The manual's pages, from Markdown to the HTML that Qt can show."""

import html
import re
from dataclasses import dataclass
from pathlib import Path

import resources

# In the order of the work. Pages that are not named follow, by name.
_ORDER = (
    *("walk-design", "walk-look", "walk-past-study"),
    *("design", "data", "interim", "simulation-tab", "projects", "reports", "install", "changelog"),
    *("methods", "estimators", "joint-model", "simulation", "diagnostics", "symbols", "validation"),
    *("study-file", "commands", "python", "formulas"),
)


@dataclass(frozen=True)
class ManualPage:
    path: Path
    title: str
    text: str


def manual_pages() -> list[ManualPage]:
    def place(path: Path) -> tuple[int, str]:
        return _ORDER.index(path.stem) if path.stem in _ORDER else len(_ORDER), path.name

    pages = []
    for path in sorted(resources.MANUAL.glob("*.md"), key=place):
        text = path.read_text(encoding="utf-8")
        heading = re.search(r"^# (.+)", text, re.MULTILINE)
        pages.append(ManualPage(path, heading[1].replace("`", "") if heading else path.stem, text))
    if resources.LICENCES.is_file():
        pages.append(
            ManualPage(resources.LICENCES, "Third-party licences", resources.LICENCES.read_text("utf-8"))
        )
    return pages


def page_html(page: ManualPage) -> str:
    from markdown_it import MarkdownIt

    if page.path.suffix != ".md":
        return f"<h1>{page.title}</h1><pre>{html.escape(page.text)}</pre>"
    body = MarkdownIt("commonmark", {"html": False}).enable("table").render(page.text)
    body = re.sub(r"<h(\d)>(.*?)</h", lambda h: f'<h{h[1]}><a name="{anchor_of(h[2])}">{h[2]}</a></h', body)
    # Qt pads table cells only, and would give an image a line's spacing in proportion to its height.
    body = body.replace("<pre><code", '<table width="100%"><tr><td class="code"><pre><code')
    body = body.replace("\n</code></pre>", "</code></pre></td></tr></table>")
    return body.replace("<p><img", '<p class="figure"><img')


def anchor_of(heading: str) -> str:
    """The name that links use for a heading, by GitHub's rule."""
    words = html.unescape(re.sub(r"<[^>]*>", "", heading)).lower()
    return re.sub(r"[^\w\- ]", "", words).replace(" ", "-")
