"""A router of the user's own, given as a Java file."""

import re
from pathlib import Path

from raygi.errors import InputError
from raygi.files import is_file, read_text
from raygi.genomes.edits.syntax import bare

Sources = tuple[tuple[str, str], ...]
"""The path and text of each file; the router's is first."""


def package_of(text: str) -> str:
    match = re.search(r"\bpackage\s+([\w.]+)\s*;", bare(text))
    return match[1] if match else ""


def class_of(path: str, text: str) -> str:
    """As in `routing/MyRouter`."""
    return f"{package_of(text).replace('.', '/')}/{Path(path).stem}"


def read_router(file: Path) -> tuple[str, Sources]:
    """The name by which settings call the class, and its source with the sources near it that it uses."""
    if not is_file(file):
        raise InputError(f"There is no router file {file}. Correct the path.")
    file = file.absolute()
    found = {file: read_text(file)}
    package = package_of(found[file])
    if package.partition(".")[0] != "routing":
        raise InputError(f"{file}: ONE looks for routers in the package routing. Start the file with: package routing;")
    for path in (unread := [file]):
        code = bare(found[path])
        folders = [
            path.parent,
            *(_folder_of(name, file, package) for name in re.findall(r"import\s+(routing[\w.]*)\.", code)),
        ]
        for word in sorted(set(re.findall(r"\b[A-Za-z_]\w*", code))):
            for helper in (folder / f"{word}.java" for folder in folders):
                if helper not in found and is_file(helper):
                    found[helper] = read_text(helper)
                    unread.append(helper)
    name = f"{package}.{file.stem}".removeprefix("routing.")
    return name, tuple((str(path), text) for path, text in found.items())


def _folder_of(package: str, file: Path, own_package: str) -> Path:
    routing = file.parents[min(own_package.count("."), len(file.parents) - 1)]
    return routing.joinpath(*package.split(".")[1:])
