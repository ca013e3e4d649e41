"""The options that make a JVM hold back whatever the user's code writes."""

from raygi.files import digest
from raygi.jvm.jar import classes_in, pack
from raygi.store import Store

_MANIFEST = b"Manifest-Version: 1.0\nPremain-Class: raygi.agent.Agent\nCan-Retransform-Classes: true\n\n"


def agent_options(store: Store, engine_jar: str) -> list[str]:
    def jar_of(packages: tuple[str, ...]) -> str:
        def make() -> str:
            classes = classes_in(store.path(engine_jar))
            kept = {name: code for name, code in classes.items() if name.startswith(packages)}
            return store.add(pack(kept | {"META-INF/MANIFEST.MF": _MANIFEST}), ".jar")

        key = digest(repr((engine_jar, packages)))
        return str(store.path(store.remember(key, make, lambda name: store.read(name) is not None)))

    # The JDK's own classes call those of `boot`, so its loader has to see them.
    return [
        f"-Xbootclasspath/a:{jar_of(('raygi/boot/',))}",
        f"-javaagent:{jar_of(('raygi/agent/', 'raygi/bytecode/'))}",
    ]
