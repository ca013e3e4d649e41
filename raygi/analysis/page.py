"""One self-contained HTML page, with each figure and table as files beside it."""

import base64
import contextlib
import html
import io
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from raygi.analysis.table import Table
from raygi.files import write_atomically

_HEAD = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>raygi report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 1.2rem auto; padding: 0 1rem; color: #1a1a1a }
h1 { font-size: 1.4rem; margin: 0 } h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc } h3 { margin: 1rem 0 .4rem }
blockquote { font-size: 17px; margin: .8rem 0; padding: .6rem 1rem; background: #eef5fa }
table { border-collapse: collapse; font-size: 13.5px; border-block: 1.5px solid #333 }
th { border-bottom: 1px solid #333 } tr:nth-child(odd) td { background: #f7f7f7 }
th, td { padding: .15rem .6rem; vertical-align: top } .name { text-align: left } .wide { overflow-x: auto }
.number { text-align: right; font-variant-numeric: tabular-nums } td.number { white-space: nowrap }
figure { margin: 1rem 0 } img { max-width: 100%; zoom: 1.3 } .note, figcaption { color: #555; font-size: 13px }
pre { white-space: pre-wrap; background: #f5f5f5; padding: .7rem } summary { cursor: pointer; margin-top: 1rem }
</style>
"""


class Page:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._parts = [_HEAD]

    def text(self, tag: str, text: str) -> None:
        if text:
            self._parts.append(f"<{tag}>{html.escape(text)}</{tag}>")

    def file(self, path: str, content: str) -> None:
        write_atomically(self._folder / path, content)
        with self.folded(f"As LaTeX ({path})"):
            self.text("pre", content)

    def table(self, table: Table) -> None:
        if table.rows:
            table.save(self._folder / "tables")
            self._parts.append(table.as_html())

    def figure(self, figure: Figure, name: str, caption: str) -> None:
        for kind in ("pdf", "svg"):
            content = io.BytesIO()
            figure.savefig(content, format=kind)
            write_atomically(self._folder / "figures" / f"{name}.{kind}", content.getvalue())
        source, text = base64.b64encode(content.getvalue()).decode(), html.escape(caption)
        image = f'<img alt="{text}" src="data:image/svg+xml;base64,{source}">'
        self._parts.append(f"<figure>{image}<figcaption>{text} (figures/{name}.pdf)</figcaption></figure>")

    @contextlib.contextmanager
    def folded(self, title: str) -> Iterator[None]:
        start = len(self._parts)
        yield
        if inner := self._parts[start:]:
            self._parts[start:] = [f"<details><summary>{html.escape(title)}</summary>", *inner, "</details>"]

    def save(self) -> Path:
        write_atomically(self._folder / "report.html", "\n".join(self._parts) + "\n</html>\n")
        return self._folder / "report.html"
