"""Compile all Java with every warning as an error: the engine and, given a ONE, the bridge and the templates."""

from raygi.jvm.build import bridge_sources, compile_jar, engine_sources
from raygi.jvm.java import find_java
from raygi.jvm.one import find_one, pack_one
from raygi.routers import choose_router, java_source
from raygi.store import Store

STRICT = ("-Xlint:all", "-Werror")


def main() -> None:
    java, store = find_java(), Store()
    engine = store.add(compile_jar(java, engine_sources(), [], STRICT), ".jar")
    home = find_one()
    if home is None:
        print("Engine is clean. No ONE was found, so the bridge and the templates were not compiled.")
        return
    routers = {
        "Tree": choose_router("epidemic", "(if isTransferring (sequence return update))"),
        "Prophet": choose_router("prophet-plus"),
        "Policy": choose_router(program="policy-general"),
    }
    sources = bridge_sources() | {f"routing/{name}.java": java_source(router, name) for name, router in routers.items()}
    compile_jar(java, sources, [store.path(engine), store.path(store.add(pack_one(home), ".jar"))], STRICT)
    print("Engine, bridge and templates are clean.")


if __name__ == "__main__":
    main()
