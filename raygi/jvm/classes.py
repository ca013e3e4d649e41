"""What the constants of a built ONE's class files tell, without a JVM."""

import functools
import re
import struct
from collections.abc import Iterable, Mapping

from raygi.files import digest

_LENGTHS = {3: 4, 4: 4, 5: 8, 6: 8, 7: 2, 8: 2, 9: 4, 10: 4, 11: 4, 12: 4, 15: 3, 16: 2, 17: 4, 18: 4, 19: 2, 20: 2}
_TEXT, _LONG, _DOUBLE, _STRING = 1, 5, 6, 8
_FIRST_JAVA = 44


class Classes:
    """By names such as `core/DTNSim`."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = files
        self.names = {path.removesuffix(".class") for path in files}

    def java_needed(self) -> int:
        """The oldest Java that can load them all."""
        return (
            max(int.from_bytes(code[6:8]) for path, code in self.files.items() if "META-INF" not in path) - _FIRST_JAVA
        )

    def literals(self, name: str) -> frozenset[str]:
        """The strings in a class's source."""
        return _constants(self.files[f"{name}.class"])[1]

    def mentions(self, name: str) -> frozenset[str]:
        """The names of the classes, fields and methods that a class uses, and its strings."""
        return _constants(self.files[f"{name}.class"])[0]

    def in_their_places(self) -> dict[str, bytes]:
        """Without the classes of another build that lies further down in the same folder."""
        return {
            path: code
            for path, code in self.files.items()
            if (name := path.removesuffix(".class")) in self.mentions(name) or not self.mentions(name)
        }

    def reachable(self, roots: Iterable[str], within: str = "") -> list[str]:
        """The classes that these use, directly or not. `within` is how the names that are followed start."""
        found = list(self.names.intersection(roots))
        seen = set(found)
        for name in found:
            new = {each for each in self.names.intersection(self.mentions(name)) - seen if each.startswith(within)}
            seen |= new
            found += new
        return sorted(found)

    def named_by(self, words: Iterable[str]) -> list[str]:
        """The classes that settings with these values may load. ONE puts a package before each."""
        wanted = {word.replace(".", "/") for word in words}
        return sorted(name for name in self.names if re.sub(r"^\w+/", "", name) in wanted)

    def digest(self, names: Iterable[str]) -> str:
        return digest(b"".join(self.files[f"{name}.class"] for name in names))


@functools.lru_cache(maxsize=8192)
def _constants(code: bytes) -> tuple[frozenset[str], frozenset[str]]:
    texts, strings, at, number = {}, [], 10, 1
    try:
        while number < struct.unpack_from(">H", code, 8)[0]:
            tag, (value,) = code[at], struct.unpack_from(">H", code, at + 1)
            if tag == _TEXT:
                texts[number] = code[at + 3 : at + 3 + value].decode(errors="replace")
            elif tag == _STRING:
                strings.append(value)
            at += 3 + value if tag == _TEXT else 1 + _LENGTHS[tag]
            number += 2 if tag in (_LONG, _DOUBLE) else 1
        return frozenset(texts.values()), frozenset(texts[index] for index in strings)
    except (struct.error, LookupError):
        # Java will name a damaged class if it ever has to load it.
        return frozenset(), frozenset()
