"""Bytes to text: take the encoding that the file marks, accept Windows-1252 where it fits, else ask."""

import codecs
import io
import re
from collections.abc import Iterator

from .. import limits
from .files import Content, Unreadable

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_HIGH_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
# What another code page looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[^\x00-\x7f]{4}"
    r"|[a-zß-ÿ][À-ÖØ-ÞŠŽŒŸ]"
    r"|[\ufffd‚ƒ„†‡ˆ‹›˜¤¦¨¬¯¸¹¼¾¶÷ŠŽšžŸÐðÞþÝýÿ]"
    r"|[A-Za-zÀ-ÿ][¡-©«®°±²³»½¿•…‰€™“”][A-Za-zÀ-ÿ]"
    r"|[Œœ](?![uiUI])"
    r"|[¡-©®±¿•‰€™][a-zß-ÿ]"
)
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")


def detect_encoding(content: Content, given: str | None) -> str:
    with content.open() as stream:
        head = stream.read(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if given:
        return given
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    _refuse_binary(head.decode("latin-1"), 1)
    try:
        for _ in codecs.iterdecode(content.blocks(), "utf-8"):
            pass
    except UnicodeDecodeError:
        return _legacy(content)
    return "utf-8"


def _legacy(content: Content) -> str:
    line = 1
    for block in content.blocks():
        for word in dict.fromkeys(_HIGH_WORD.findall(block) if not block.isascii() else []):
            text = word.decode("cp1252", "replace")
            mixed = _UTF8_SEQUENCE.search(word) and "\ufffd" not in word.decode("utf-8", "replace")
            if mixed or _NOT_WESTERN.search(text):
                line += block.count(b"\n", 0, block.find(word))
                raise Unreadable(_question(block, word, text), line)
        line += block.count(b"\n")
    return "cp1252"


def _question(block: bytes, word: bytes, western: str) -> str:
    from charset_normalizer import from_bytes

    if "\ufffd" not in word.decode("utf-8", "replace") and _UTF8_SEQUENCE.search(word):
        return "the file mixes UTF-8 with another encoding. Save it again as UTF-8, or give --encoding"
    sample = b"\n".join(line for line in block.splitlines() if not line.isascii())[:20_000]
    guesses = [match.encoding for match in from_bytes(sample)][:3]
    readings = [f"{name} reads {word.decode(name, 'replace')!r}" for name in guesses if name != "cp1252"]
    listed = "; ".join([*readings, f"cp1252 reads {western!r}"])
    return f"the text is not UTF-8, and its encoding is unclear. Name it with --encoding ({listed})"


def _refuse_binary(text: str, line: int) -> None:
    if "\0" in text:
        line += text.count("\n", 0, text.index("\0"))
        raise Unreadable("it holds zero bytes, so it is damaged or is not text. Save it again as CSV", line)


def text_blocks(content: Content, encoding: str) -> Iterator[str]:
    """Return the text in blocks of whole lines, each line ending in a line feed."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    rest, line = "", 1
    try:
        for block in content.blocks():
            text = rest + decoder.decode(block)
            _refuse_binary(text, line)
            whole, end, rest = text.rpartition("\n")
            if end:
                yield (whole.lstrip("\ufeff") if line == 1 else whole) + end
                line += whole.count("\n") + 1
            if len(rest) > limits.LINE_CHARACTERS:
                raise Unreadable(f"the line is over the limit of {limits.LINE_CHARACTERS:,} characters", line)
        rest += decoder.decode(b"", final=True)
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object.count(b"\n", 0, error.start)
        raise Unreadable(
            f"the text is not valid {encoding}. Name its encoding with --encoding", line
        ) from None
    # Some DOS programs end a file with Ctrl-Z.
    if rest := rest.strip("\ufeff\x1a\n"):
        yield rest + "\n"
