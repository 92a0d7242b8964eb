"""Blocks of code in a page that are copies of the project's files.

A line `<!-- file: PATH -->` stands above such a block, and PATH is from the root of the project.
"""

import re
from pathlib import Path

EXCERPT = re.compile(r"^(<!-- file: (\S+) -->\n```\w*\n)(.*?)^```$", re.MULTILINE | re.DOTALL)


def filled(page: str, root: Path) -> str:
    """Return the page with each such block holding its file as it is now."""
    return EXCERPT.sub(lambda found: f"{found[1]}{(root / found[2]).read_text(encoding='utf-8')}```", page)
