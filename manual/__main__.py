"""`python -m manual` rewrites the generated pages of docs/, and the excerpts in the others."""

from .pages import generated

for path, write in generated().items():
    path.write_text(write(), encoding="utf-8", newline="\n")
