"""Finds a JDK, or obtains one."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from raygi.errors import RunError

OLDEST_JDK = 17


class Java(NamedTuple):
    bin: Path
    major: int

    def tool(self, name: str) -> str:
        return str(self.bin / name)


@functools.cache
def find_java() -> Java:
    """The JDK at JAVA_HOME or on the PATH if it is recent enough; else one that cjdk downloads and keeps."""
    javac = shutil.which("javac")
    candidates = [Path(home) / "bin" for home in [os.environ.get("JAVA_HOME")] if home]
    candidates += [Path(javac).resolve().parent] if javac else []
    for folder in candidates:
        if java := _probe(folder):
            return java
    try:
        if java := _probe(_downloaded() / "bin"):
            return java
        cause = "it does not run"
    except Exception as error:  # cjdk lets errors of the network, the archive and the disk through.
        cause = str(error).partition("\n")[0][:200]
    raise RunError(
        f"raygi needs a JDK, version {OLDEST_JDK} or later. None was found, and downloading one failed ({cause}). "
        "Install one (apt install default-jdk-headless, or brew install openjdk), or set JAVA_HOME."
    )


def _downloaded() -> Path:
    import cjdk

    try:
        # cjdk finds even an installed JDK through its index, which would expire after a day and need the network.
        return cjdk.java_home(vendor="temurin", version=str(OLDEST_JDK), index_ttl=2**62)
    except cjdk.CjdkError:
        return cjdk.java_home(vendor="temurin", version=str(OLDEST_JDK))


def _probe(folder: Path) -> Java | None:
    if not shutil.which("javac", path=folder):
        return None
    try:
        release = folder.parent / "release"
        text = release.read_text(errors="replace") if release.is_file() else _properties(folder / "java")
    except (OSError, subprocess.TimeoutExpired):
        return None
    version = re.search(r'(?:JAVA_VERSION="|java\.version = )(\d+)', text)
    if not version or int(version[1]) < OLDEST_JDK:
        return None
    home = re.search(r"java\.home = (.+)", text)
    return Java(Path(home[1].strip()) / "bin" if home else folder, int(version[1]))


def _properties(java: Path) -> str:
    """What the JVM says of itself. macOS's `java` is a stub that runs JAVA_HOME's, for ever if that is its own."""
    environment = {name: value for name, value in os.environ.items() if name != "JAVA_HOME"}
    command = [str(java), "-XshowSettings:properties", "-version"]
    return subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace", timeout=60).stderr
