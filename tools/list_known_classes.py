"""Writes down the methods that raygi stands in for: `python tools/list_known_classes.py FOLDER...`.

Name every built version of ONE at once, by each compiler that users have. Name a version only if each way in which
its methods differ from the others' either shows in the test scenario or cannot change a report.
"""

import json
import sys
from pathlib import Path

from raygi.engines.agreement import CLASSES
from raygi.engines.known import ABSENT, KNOWN, Method
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec, Toolkit
from raygi.jvm.one import pack_one
from raygi.store import Store


def main(homes: list[Path]) -> None:
    store, versions = Store(), []
    plain = build_toolkit(store, None)
    for home in homes:
        toolkit = Toolkit(plain.java_major, "", plain.engine_jar, store.add(pack_one(home), ".jar"))
        with Simulator(JvmSpec(toolkit, 512, 600), store) as simulator:
            versions.append(simulator.methods_of(CLASSES))
    lines = [
        f' "{name}": {json.dumps(sorted({methods.get(name, Method(ABSENT)).fingerprint for methods in versions}))}'
        for name in sorted({name for methods in versions for name in methods})
    ]
    KNOWN.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
