"""Adds the methods of built, unedited versions of ONE to those that raygi knows.

`python tools/list_known_methods.py [--common] FOLDER...`

A quick run leaves out known methods of the world, the radios and the movement, so read those of a new version first:
they must do what java/engine/raygi/hybrid does in their place. Add a build by each compiler that users have.
"""

import argparse
import re
import textwrap
from pathlib import Path

from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import KNOWN_METHODS, JvmSpec, Toolkit
from raygi.jvm.one import pack_one
from raygi.store import Store

PACKAGES = r"(core|ui|interfaces|movement|input|routing|report|util|applications)/"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("homes", nargs="+", type=Path)
    parser.add_argument("--common", action="store_true", help="for edited forks: add only what all of them have")
    given = parser.parse_args()
    store, known = Store(), set(KNOWN_METHODS.read_text().split())
    plain = build_toolkit(store, None)
    found = []
    for home in given.homes:
        toolkit = Toolkit(plain.java_major, "", plain.engine_jar, store.add(pack_one(home), ".jar"))
        with Simulator(JvmSpec(toolkit, 512, 600), store) as simulator:
            methods = (line.split(" ", 1) for line in simulator.examine("methods").splitlines())
            found.append({fingerprint for fingerprint, name in methods if re.match(PACKAGES, name)})
    known |= set.intersection(*found) if given.common else set.union(*found)
    KNOWN_METHODS.write_text(textwrap.fill(" ".join(sorted(known)), 1300) + "\n")


if __name__ == "__main__":
    main()
