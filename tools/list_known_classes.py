"""Adds built copies of ONE to those that raygi knows: `python tools/list_known_classes.py FOLDER...`.

Add a version only if each way in which its listed classes differ from a known one either shows in the probe or
cannot change a report. A version has to be added for each kind of javac that builds it differently.
"""

import json
import sys
from pathlib import Path

from raygi.engines.agreement import CLASSES, KNOWN
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec, Toolkit
from raygi.jvm.one import pack_one
from raygi.store import Store


def main(homes: list[Path]) -> None:
    store, known = Store(), json.loads(KNOWN.read_text())
    plain = build_toolkit(store, None)
    for home in homes:
        toolkit = Toolkit(plain.java_major, "", plain.engine_jar, store.add(pack_one(home), ".jar"))
        with Simulator(JvmSpec(toolkit, 512, 600), store) as simulator:
            for name, fingerprint in simulator.fingerprints(CLASSES).items():
                known[name] = sorted({*known.get(name, ()), fingerprint})
    KNOWN.write_text("{\n" + ",\n".join(f' "{name}": {json.dumps(known[name])}' for name in sorted(known)) + "\n}\n")


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
