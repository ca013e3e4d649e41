"""One table, in each of the forms that it is published in. Cells are always text, never markup."""

import csv
import html
import io
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import rich.box
import rich.console
import rich.table
from rich.text import Text

from raygi.files import write_atomically

_NAME_WIDTH = 20
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "–": "--",
}


class Numbers(str):
    """A cell that a CSV file holds as plain numbers, each in a column of its own."""

    parts: dict[str, str]
    """By what is added to the column's header."""

    def __new__(cls, text: str, parts: dict[str, str] | None = None) -> "Numbers":
        cell = super().__new__(cls, text)
        cell.parts = parts or {"": text}
        return cell


def _plain(value: float, style: str) -> str:
    return f"{value:.4f}" if style.endswith("%") else format(value, style.replace(",", "").replace("+", ""))


def number(value: float | None, style: str) -> str:
    return "" if value is None else Numbers(format(value, style), {"": _plain(value, style)})


def plus_minus(value: float, spread: float, style: str, spread_name: str) -> str:
    return Numbers(
        f"{value:{style}} ± {spread:{style}}", {"": _plain(value, style), spread_name: _plain(spread, style)}
    )


def interval(low: float, high: float, style: str) -> str:
    joint = " to " if "+" in style else "–"
    return Numbers(f"{low:{style}}{joint}{high:{style}}", {"low": _plain(low, style), "high": _plain(high, style)})


@dataclass
class Table:
    name: str
    """The stem of its files."""
    title: str
    headers: Sequence[str]
    rows: list[list[str]]
    note: str = ""
    labels: int = 2
    """How many leading columns hold names, not numbers."""

    def as_rich(self, width: int) -> rich.console.Group:
        """If it is too wide, a first column of names becomes headings, and the last columns are left to the files."""
        widths = [
            max(*map(len, header.split() or [""]), *(len(row[i]) for row in self.rows)) + 2
            for i, header in enumerate(self.headers)
        ]
        first = int(self.labels > 1 and sum(widths) - 2 > width)
        names = sum(min(each, _NAME_WIDTH) for each in widths[first : self.labels])
        last = self.labels + max(
            1, sum(names + total - 2 <= width for total in itertools.accumulate(widths[self.labels :]))
        )
        table = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, collapse_padding=True, pad_edge=False)
        for place in range(first, last):
            if place < self.labels:
                table.add_column(Text(self.headers[place]), overflow="fold")
            else:
                table.add_column(Text(self.headers[place]), justify="right", width=widths[place] - 2)
        for heading, rows in itertools.groupby(self.rows, key=lambda row: row[:first]):
            if heading:
                table.add_row(Text(heading[0], "bold"))
            for row in rows:
                table.add_row(*map(Text, row[first:last]))
        title, note = (
            [Text(text, style)] if text else [] for text, style in ((self.title, "bold"), (self.note, "dim"))
        )
        return rich.console.Group(*title, table, *note)

    def as_csv(self) -> str:
        columns = []
        for place, header in enumerate(self.headers):
            cells = [_parts_of(row[place]) for row in self.rows]
            for part in dict.fromkeys(part for cell in cells for part in cell if cell[part]) or [""]:
                columns.append([f"{header} {part}".strip(), *(cell.get(part, "") for cell in cells)])
        text = io.StringIO()
        csv.writer(text).writerows(map(_not_a_formula, row) for row in zip(*columns, strict=True))
        return text.getvalue()

    def as_latex(self) -> str:
        """A tabular for the booktabs package."""
        head, *body = [
            " & ".join("".join(_LATEX.get(character, character) for character in cell) for cell in row) + r" \\"
            for row in (self.headers, *self.rows)
        ]
        columns = "l" * self.labels + "r" * (len(self.headers) - self.labels)
        lines = [
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            head,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"

    def as_html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            kinds = ["name"] * self.labels + ["number"] * len(cells)
            return (
                "<tr>"
                + "".join(f'<{tag} class="{k}">{html.escape(c)}</{tag}>' for c, k in zip(cells, kinds, strict=False))
                + "</tr>"
            )

        rows = "\n".join([line("th", self.headers), *(line("td", row) for row in self.rows)])
        title, note = html.escape(self.title), html.escape(self.note)
        return f'<h3>{title}</h3><div class="wide"><table>{rows}</table></div><p class="note">{note}</p>'

    def _repr_html_(self) -> str:
        return self.as_html()

    def save(self, folder: Path) -> None:
        write_atomically(folder / f"{self.name}.csv", self.as_csv())
        write_atomically(folder / f"{self.name}.tex", self.as_latex())


def _parts_of(cell: str) -> dict[str, str]:
    return cell.parts if isinstance(cell, Numbers) else {"": cell}


def _not_a_formula(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return (
        "'" + cell
        if cell.lstrip()[:1] in tuple("=+-@") and not re.fullmatch(r"[-+]?[0-9.]+(e[-+][0-9]+)?", cell)
        else cell
    )
