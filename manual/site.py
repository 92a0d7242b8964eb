"""MkDocs hooks: navigation from the folders of docs/, and links to the project's other files."""

import codecs
import logging
import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

# A page joins the section of its folder. A folder that is not listed gets a section of its own, after these.
_SECTIONS = {
    "tutorials": "Tutorials",
    "how-to": "How-to",
    "methods": "Methods",
    "reference": "Reference",
    ".": "More",
}
# A link that climbs out of the page's folder, or a block of code in which nothing is a link.
_LINK_UP = re.compile(r"^```.*?^```|\[([^\]]*)\]\((\.\./[^)#\s]*)(#[^)]*)?\)", re.MULTILINE | re.DOTALL)


def on_config(config: MkDocsConfig) -> None:
    """List the pages in the order in which the index links to them, and any others by name."""
    docs = Path(config.docs_dir)
    linked = re.findall(r"\]\(([^)#]+\.md)", (docs / "index.md").read_text(encoding="utf-8"))
    found = sorted(path.relative_to(docs).as_posix() for path in docs.rglob("*.md"))
    sections: dict[str, list[str]] = {title: [] for title in _SECTIONS.values()}
    for page in dict.fromkeys([*linked, *found]):
        if page in found and page != "index.md":
            folder = posixpath.dirname(page) or "."
            sections.setdefault(_SECTIONS.get(folder, folder.capitalize()), []).append(page)
    config.nav = ["index.md", *({title: pages} for title, pages in sections.items() if pages)]


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files, **others: Any) -> str:
    """Copy each file outside docs/ that the page links to into the site, as text. A folder's link is dropped."""
    docs = Path(config.docs_dir).resolve()
    here = posixpath.dirname(page.file.src_uri)

    def relink(link: re.Match[str]) -> str:
        if link[2] is None or (target := (docs / here / link[2]).resolve()).is_relative_to(docs):
            return link[0]
        if not (target.exists() and target.is_relative_to(docs.parent)):
            logging.getLogger("mkdocs.hooks").warning(
                "%s links to %s, which is not in the project", page.file.src_uri, link[2]
            )
        elif target.is_file():
            copy = f"project/{target.relative_to(docs.parent).as_posix()}.txt"
            if files.get_file_from_path(copy) is None:
                file = File(copy, None, config.site_dir, use_directory_urls=False)
                # The mark tells a browser that the text is UTF-8.
                file.content_bytes = codecs.BOM_UTF8 + target.read_bytes()
                files.append(file)
            return f"[{link[1]}]({posixpath.relpath(copy, here or '.')})"
        return link[1]

    return _LINK_UP.sub(relink, markdown)
