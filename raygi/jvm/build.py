"""Compiles our Java at first use, into the store."""

import functools
import os
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from raygi.errors import RunError
from raygi.files import digest, shipped, write_atomically
from raygi.jvm.jar import classes_in, pack
from raygi.jvm.java import OLDEST_JDK, Java, find_java
from raygi.jvm.one import pack_one
from raygi.routers.java import primitives_source
from raygi.scenario import Case
from raygi.store import RECORDINGS, Store

_RECORDING_SOURCES = ("raygi/scenario/", "raygi/movement/", "raygi/contacts/", "raygi/bridge/", "routing/")


@dataclass(frozen=True)
class Toolkit:
    """The store's names of the jars that a worker needs. The last two are empty without a ONE."""

    java_major: int
    recorder_version: str
    engine_jar: str
    one_jar: str = ""
    bridge_jar: str = ""

    @property
    def jars(self) -> list[str]:
        return [name for name in (self.engine_jar, self.one_jar, self.bridge_jar) if name]

    def recording_of(self, case: Case) -> str:
        """The Java version counts because map nodes are numbered by how it prints numbers."""
        recorder = case.scenario.recorder
        mover = "" if recorder == "fast" else self.one_jar
        return _recording_name(case.contacts_key, recorder, mover, self.recorder_version, self.java_major)


@functools.lru_cache(maxsize=4096)
def _recording_name(*determinants: object) -> str:
    return f"{RECORDINGS}{digest(' '.join(map(str, determinants)))}.gz"


def _sources(folder: str) -> dict[str, str]:
    root = shipped("java") / folder
    return {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in sorted(root.rglob("*.java"))}


def engine_sources() -> dict[str, str]:
    return _sources("engine") | {"raygi/routers/Primitives.java": primitives_source()}


def bridge_sources() -> dict[str, str]:
    return _sources("bridge")


def build_toolkit(store: Store, one_home: Path | None) -> Toolkit:
    java, engine, bridge = find_java(), engine_sources(), bridge_sources()
    version = digest("".join(text for name, text in (engine | bridge).items() if name.startswith(_RECORDING_SOURCES)))
    engine_jar = _built(java, engine, [], store)
    if one_home is None:
        return Toolkit(java.major, version, engine_jar)
    one_jar = store.add(pack_one(one_home), ".jar")
    return Toolkit(java.major, version, engine_jar, one_jar, _built(java, bridge, [engine_jar, one_jar], store))


def _built(java: Java, sources: Mapping[str, str], jars: list[str], store: Store) -> str:
    pointer = store.path(f"builds/{digest(repr((sources, jars, java.major)))}")
    pointer.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(pointer.with_suffix(".lock")):
        name = pointer.read_text(errors="replace") if pointer.is_file() else ""
        if not name.isprintable() or store.read(name) is None:
            name = store.add(compile_jar(java, sources, [store.path(jar) for jar in jars]), ".jar")
            write_atomically(pointer, name)
    return name


def compile_jar(
    java: Java, sources: Mapping[str, str], class_path: Sequence[Path], options: Sequence[str] = ("-nowarn",)
) -> bytes:
    with tempfile.TemporaryDirectory(prefix="raygi-javac-") as temporary:
        folder = Path(temporary)
        for name, text in sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8")
        jars = [f"library{number}.jar" for number in range(len(class_path))]
        for jar, original in zip(jars, class_path, strict=True):
            (folder / jar).write_bytes(original.read_bytes())
        # Inline concatenation spares each JVM the start-up cost of invokedynamic.
        command = [java.tool("javac"), "--release", str(OLDEST_JDK), "-encoding", "UTF-8", "-XDstringConcat=inline"]
        command += [*options, "-proc:none", "-d", "out", "-cp", os.pathsep.join(jars) or "out", *sources]
        (folder / "out").mkdir()
        javac = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if javac.returncode:
            fix = "Is your ONE version 1.6 or later, and built by this JDK or an older one?" if jars else ""
            raise RunError(f"{java.tool('javac')} could not compile raygi's Java. {fix}\n{javac.stderr[:3000]}")
        return pack(classes_in(folder / "out"))
