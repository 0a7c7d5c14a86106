"""Reading a written report back."""

import shutil
import subprocess
from html.parser import HTMLParser

import pytest


class Html(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def pdf_pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("reading a PDF needs pdftotext")
    done = subprocess.run(
        ["pdftotext", "-layout", "-enc", "UTF-8", path, "-"], capture_output=True, check=True
    )
    return [" ".join(page.split()) for page in done.stdout.decode("utf-8").split("\f")[:-1]]
