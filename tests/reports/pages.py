"""Reading a report and its figures back."""

import base64
import html
import re
from xml.etree import ElementTree


def words(page):
    """The text of some HTML, on one line."""
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL)).split())


def part(page, anchor):
    return re.search(rf'<(section|article)[^>]* id="{anchor}".*?</\1>', page, re.DOTALL)[0]


def labels(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def figures(page):
    """Each figure's name, and the labels in it."""
    found = re.findall(r'data-figure="(.*?)">.*?base64,(.*?)"', page, re.DOTALL)
    return [(name, labels(base64.b64decode(image))) for name, image in found]


def queries(page):
    return [html.unescape(query) for query in re.findall(r'<pre class="sql">(.*?)</pre>', page, re.DOTALL)]
