"""The manual against the product."""

import re
import shlex

import pytest
import typer
from support import ROOT

from raygi.cli import app
from raygi.genomes import parse_program
from raygi.genomes.trees.primitives import ARITHMETIC, INPUTS
from raygi.routers.catalog import NAMED_PROGRAMS
from raygi.runlog.schema import SCHEMA

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_commands_parse():
    text = "\n".join(path.read_text("utf-8") for path in [*PAGES, *NAMED_PROGRAMS.iterdir()])
    lines = re.findall(r"^(?:; )?(?:raygi |python -m raygi\.)(\w+\b.*)", text, re.MULTILINE)
    commands = typer.main.get_command(app).commands
    shown = [words for line in lines if line.split()[0] in commands and (words := shlex.split(line, comments=True))]
    assert len(shown) > 20
    for name, *arguments in shown:
        commands[name].make_context(name, arguments)


def test_every_primitive_and_column_is_explained():
    policy, log = ((ROOT / "docs" / name).read_text("utf-8") for name in ("policy.md", "log.md"))
    names = [primitive.name for primitive in (*ARITHMETIC, *INPUTS) if not primitive.meaning.startswith("the peer's")]
    assert [name for name in names if f"`{name}`" not in policy] == []
    assert [name for name in SCHEMA.names if f"`{name}`" not in log] == []
    assert parse_program(re.search(r"\(policy .*?(?=```)", policy, re.DOTALL)[0]).is_policy
