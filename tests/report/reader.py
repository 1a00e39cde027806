"""Reading a report as its reader would."""

import re
from html.parser import HTMLParser
from importlib import import_module

from samkit.report.blocks import Paragraph, Table
from samkit.report.language import Language
from samkit.report.page import Page
from samkit.warehouse.store import reading


class Document(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.pieces, self.sections = [], [], []
        self.feed(re.sub(r"(?s)<style.*?</style>", "", file.read_text(encoding="utf-8")))
        self.text = " ".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "section":
            self.sections.append(dict(attributes)["id"])

    def handle_data(self, data):
        if data.strip():
            self.pieces.append(re.sub("[\u200e\u2066-\u2069]", "", data.strip()))


def section(folder, name):
    """One section's paragraphs, as text, and its tables."""
    with reading(folder) as warehouse:
        page = Page(warehouse, Language("en", name))
        blocks = list(import_module(f"samkit.report.sections.{name}").blocks(page))
    texts = [block.text for block in blocks if isinstance(block, Paragraph)]
    return texts, [block for block in blocks if isinstance(block, Table)]
