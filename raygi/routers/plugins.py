"""Classes that a router loads by a name in the settings, such as decision engines."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from raygi.errors import InputError
from raygi.files import is_file, read_text
from raygi.genomes.edits.layout import CLASS_IN_A_STRING, COMMENT_OR_STRING
from raygi.genomes.edits.syntax import bare
from raygi.notes import listing
from raygi.routers.sources import Sources, class_of, read_router
from raygi.scenario.keys import is_read_by

_NAME = re.compile(r"[A-Za-z_]\w*(\.[A-Za-z_]\w*)*", re.ASCII)
_TEXT = r'"[^"\n]*"|[\w.]+'
_CREATES = re.compile(r"create(?:Intialized)?Object\(")
_LOADS = re.compile(rf"{_CREATES.pattern}\s*(?:({_TEXT})\s*\+\s*)?(\w+)\s*\.getSetting\(\s*({_TEXT})\s*\)")


def class_file(name: str, roots: Sequence[Path]) -> Path | None:
    """`roots` are folders of the package routing. The name may or may not start with that."""
    relative = f"{name.removeprefix('routing.').replace('.', '/')}.java"
    return next((root / relative for root in roots if _NAME.fullmatch(name) and is_file(root / relative)), None)


def with_named_classes(sources: Sources, settings: Mapping[str, str], roots: Sequence[Path]) -> Sources:
    """With each class that the code may load by name, and with that class's helpers.

    The name is the value of a key which the code has as a string, or is itself such a string, as a default is.
    """
    found = dict(sources)
    while True:
        code = "\n".join(found.values())
        keys = [key for key in sorted(settings) if is_read_by(key, code) and not key.endswith(".router")]
        known = {class_of(path, text) for path, text in found.items()}
        defaults = CLASS_IN_A_STRING.findall(_without_comments(code)) if _CREATES.search(code) else []
        names = [*(settings[key] for key in keys), *defaults]
        files = [file for name in names if (file := class_file(name, roots))]
        new = {path: text for file in files for path, text in read_router(file)[1] if class_of(path, text) not in known}
        if not new:
            return tuple(found.items())
        found |= new


def _without_comments(text: str) -> str:
    return re.sub(COMMENT_OR_STRING, lambda match: match[0] if match[0][0] in "\"'" else " ", text, flags=re.DOTALL)


def _parents(file: Path) -> list[str]:
    """What its class extends and implements."""
    head = re.search(rf"\bclass\s+{re.escape(file.stem)}\b([^{{]*)\{{", bare(read_text(file)))
    words = re.findall(r"[\w.]+", re.sub(r"<[^{]*?>", " ", head[1])) if head else []
    return [word.rpartition(".")[2] for word in words if word not in ("extends", "implements")]


def _ancestors(file: Path, roots: Sequence[Path]) -> set[str]:
    found = dict.fromkeys(_parents(file))
    for name in (unread := list(found)):
        parent = class_file(name, [file.parent, *roots])
        for each in _parents(parent) if parent else ():
            if each not in found:
                found[each] = None
                unread.append(each)
    return set(found)


def is_router(file: Path, roots: Sequence[Path]) -> bool:
    return any(name.endswith("Router") for name in _ancestors(file, roots))


def router_for(plugin: Path, settings: Mapping[str, str], roots: Sequence[Path]) -> tuple[Path, dict[str, str]]:
    """The router that loads this class, and the setting that makes it do so, unless the settings already do."""
    name = class_of(str(plugin), read_text(plugin)).replace("/", ".")
    configured = [
        file for key in sorted(settings) if key.endswith(".router") if (file := class_file(settings[key], roots))
    ]
    others = sorted(file for root in roots for file in root.rglob("*.java") if file not in configured)
    ancestors, found = _ancestors(plugin, roots), []
    for file in configured:
        if any(Path(path).stem == plugin.stem for path, _ in with_named_classes(read_router(file)[1], settings, roots)):
            return file, {}
    for file in dict.fromkeys([*configured, *others]):
        if setting := is_router(file, roots) and _setting_for(name, ancestors, read_text(file)):
            found.append((file, setting))
    if len(found) == 1 or (found and found[0][0] in configured):
        return found[0]
    if not found and re.search(rf"\bclass\s+{re.escape(plugin.stem)}\s+extends\b", bare(read_text(plugin))):
        # The source of a parent may be missing, so this may be a router after all.
        return plugin, {}
    which = f"each of {listing(file.stem for file, _ in found)} could" if found else "raygi finds no router that would"
    raise InputError(
        f"--router {plugin.stem} is no router, and {which} load it. Set Group.router and the key that names this"
        " class, with --set or in your settings."
    )


def _setting_for(name: str, ancestors: set[str], text: str) -> dict[str, str]:
    """Where the router casts what it loads to one of the class's ancestors."""
    text = _without_comments(text)

    def value(word: str | None) -> str:
        constant = re.search(rf'\b{re.escape(word)}\s*=\s*("[^"\n]*")\s*;', text) if word else None
        return (constant[1] if constant else word or "").strip('"')

    for match in _LOADS.finditer(text):
        statement = re.split(r"[;{}]", text[: match.start()])[-1]
        if not ancestors.isdisjoint(re.findall(r"\w+", statement)) and name.startswith(prefix := value(match[1])):
            space = re.search(rf"\b{match[2]}\s*=\s*new\s+Settings\(\s*({_TEXT})\s*\)", text)
            return {f"{value(space[1]) if space else 'Group'}.{value(match[3])}": name.removeprefix(prefix)}
    return {}
