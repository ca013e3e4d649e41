"""A researcher's folder, with a built ONE and classes of their own, and what stock ONE leaves in it."""

import shutil
import subprocess

from support import DATA

from raygi.jvm.java import find_java
from raygi.jvm.one import read_classes

CASES = DATA / "their-code"
COUNTING_HASHES = ["-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=3"]


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def build(home, folder, sources):
    """A copy of the ONE at `home`, with these sources compiled into it. They are by file name."""
    write(folder / "target", read_classes(home).files)
    shutil.copytree(home / "lib", folder / "lib")
    shutil.copy(CASES / "base.txt", folder / "default_settings.txt")
    write(folder / "own", sources)
    javac = [find_java().tool("javac"), "-nowarn", "-cp", "target:lib/*", "-d", "target"]
    subprocess.run([*javac, *(f"own/{name}" for name in sources)], cwd=folder, check=True)
    return folder


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def left_by_stock(folder, runs, *options):
    """The files of the folder after `one.sh -b RUNS sweep.txt`, which is run in a copy of it."""
    copy = shutil.copytree(folder, folder.with_name(f"{folder.name} for stock"))
    java = [find_java().tool("java"), *COUNTING_HASHES, *options, "-cp", "target:lib/*"]
    subprocess.run([*java, "core.DTNSim", "-b", str(runs), "sweep.txt"], cwd=copy, check=True, capture_output=True)
    files = files_in(copy)
    shutil.rmtree(copy)
    return files


def differing(folder, expected):
    found = files_in(folder)
    return sorted(name for name in found | expected if found.get(name) != expected.get(name))
