"""A new genome, engine or strategy is one file, and one line that lists it."""

import os
import shutil

import pytest
from support import DATA, ROOT, TOWN, printed_fields, raygi, rows_of

ADDITIONS = [
    ("genomes/__init__.py", "raygi.genomes.copies:Copies"),
    ("engines/__init__.py", "raygi.engines.twice:Twice"),
    ("search/strategies.py", "raygi.search.climbing:Climbing"),
]


@pytest.fixture
def extended(tmp_path, no_one):
    """Runs commands with a copy of raygi that has all three."""
    package = shutil.copytree(ROOT / "raygi", tmp_path / "raygi")
    for folder in ("java", "the_one"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for listing, name in ADDITIONS:
        path = package / listing
        shutil.copy(DATA / "additions" / f"{name.partition(':')[0].rpartition('.')[2]}.py", path.parent)
        before, _, after = path.read_text().partition("_LISTED = (\n")
        # Engines are listed from the quickest, and the last genome takes any text.
        entries, end, rest = after.partition(")\n")
        entries = f'{entries}"{name}",\n' if "engines" in name else f'"{name}",\n{entries}'
        path.write_text(f"{before}_LISTED = (\n{entries}{end}{rest}")

    def run(*arguments):
        done = raygi(*arguments, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)})
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_a_search_with_a_new_genome_engine_and_strategy(extended, tmp_path):
    scenario = ["--scenario", TOWN, "--set", "Scenario.endTime=900"]
    new = ["--grammar", "copies", "--engine", "twice", "--algorithm", "climbing"]
    extended(
        "launch", *scenario, *new, "--router", "spray-and-wait", "--evaluations", 12, "--test-seeds", 2, "--out", "run"
    )
    rows = rows_of(tmp_path / "run", "search")
    assert {(row["engine"], row["operator"], row["status"]) for row in rows} == {("twice", "climb", "ok")}
    assert len({row["relayed"] for row in rows if row["seed"] == rows[0]["seed"]}) > 2
    winner = rows_of(tmp_path / "run", "test")[0]
    setting = (tmp_path / "run/best-settings.txt").read_text().strip()
    again = ["--router", "spray-and-wait", "--set", setting, "--seed", winner["seed"], "--fresh-traffic"]
    assert printed_fields(extended("simulate", *scenario, *again))["relayed"] == str(winner["relayed"])
    assert "report.html" in extended("analyze", "run")
