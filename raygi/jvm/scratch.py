"""One run's private folder, with its copies of the user's files, and a journal of what it saw and changed."""

import contextlib
import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import unquote_plus

import javaproperties

from raygi.effects import Effects
from raygi.store import Store

SETTINGS = "raygi-settings.txt"
"""The name under which ONE is given raygi's own settings."""


@contextlib.contextmanager
def scratch_for(request: Mapping[str, str], store: Store) -> Iterator[Path]:
    """The request's `served` maps paths to the store's files that are read in their place."""
    store.path("scratch").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store.path("scratch"), ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        (scratch / SETTINGS).write_text(request["oneSettings"], "latin-1")
        (scratch / "empty").touch()
        served = json.loads(request["served"])
        orders = {f"any:{path}": str(store.path(name)) for path, name in served.items()}
        orders[f"settings:{SETTINGS}"] = str(scratch / SETTINGS)
        if request["defaults"] not in served:
            # The defaults are among raygi's settings already, but old versions fail without the file.
            orders[f"settings:{request['defaults']}"] = str(scratch / "empty")
        if "keepsFiles" in request:
            orders["strict"] = "true"
        (scratch / "orders").write_text(javaproperties.dumps(orders), "latin-1")
        yield scratch


def collect(scratch: Path, folder: Path, store: Store) -> tuple[dict[str, bytes], Effects]:
    """The files that the run wrote whole, and its other effects. `folder` is the JVM's working folder."""
    journal: dict[str, dict[str, str]] = {}
    lines = (scratch / "journal").read_text("utf-8").splitlines() if (scratch / "journal").exists() else []
    cache = f"{store.root.resolve()}/"
    for word, value, quoted in (line.split("\t") for line in lines):
        name = unquote_plus(quoted) or "."
        if not str(folder.resolve() / name).startswith((f"{cache}files/", f"{cache}contacts/")):
            journal.setdefault(word, {}).setdefault(name, value)

    def copy_of(name: str) -> Path:
        path = folder.resolve() / name
        return scratch / "tree" / path.relative_to(path.anchor)

    def named(word: str) -> dict[str, str]:
        return journal.get(word, {})

    files = {name: copy_of(name).read_bytes() for name in named("write") if copy_of(name).is_file()}
    appended = {
        name: copy_of(name).read_bytes()[int(start) :]
        for name, start in named("append").items()
        if name not in files and copy_of(name).is_file()
    }
    return files, Effects(
        appended,
        removed=[name for name in named("remove") if not copy_of(name).exists()],
        folders=[name for name in named("folder") if copy_of(name).is_dir()],
        seen=[(what, name, found) for what in ("kind", "content", "names") for name, found in named(what).items()],
        outside_runs=[name for name in named("outside") if name in files or name in appended],
        beyond=next(iter(named("beyond").values()), ""),
    )
