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
        import cjdk

        if java := _probe(cjdk.java_home(vendor="temurin", version=str(OLDEST_JDK)) / "bin"):
            return java
        cause = "it does not run"
    except Exception as error:  # cjdk lets errors of the network, the archive and the disk through.
        cause = str(error).partition("\n")[0][:200]
    raise RunError(
        f"raygi needs a JDK, version {OLDEST_JDK} or later. None was found, and downloading one failed ({cause}). "
        "Install one (apt install default-jdk-headless, or brew install openjdk), or set JAVA_HOME."
    )


def _probe(folder: Path) -> Java | None:
    if not shutil.which("javac", path=folder):
        return None
    try:
        release = folder.parent / "release"
        if release.is_file():
            text = release.read_text(errors="replace")
        else:
            text = subprocess.run([folder / "javac", "-version"], capture_output=True, text=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    version = re.search(r'(?:JAVA_VERSION="|^javac )(\d+)', text, re.MULTILINE)
    return Java(folder, int(version[1])) if version and int(version[1]) >= OLDEST_JDK else None
