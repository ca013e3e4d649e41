"""Compile all Java with every warning as an error: the engine and, given a ONE, the templates."""

from raygi.engines.toolkit import engine_sources
from raygi.files import shipped
from raygi.jvm.build import compile_jar
from raygi.jvm.java import find_java
from raygi.jvm.one import find_one, pack_one
from raygi.routers import choose_router, java_source
from raygi.store import Store

STRICT = ("-Xlint:all", "-Werror")


def main() -> None:
    java, store = find_java(), Store()
    compile_jar(java, engine_sources(), [], STRICT)
    home = find_one()
    if home is None:
        print("The engine is clean. No ONE was found, so the templates were not compiled.")
        return
    routers = {
        "Tree": choose_router("epidemic", "(if isTransferring (sequence return update))"),
        "Prophet": choose_router("prophet-plus"),
        "Policy": choose_router(program="policy-general"),
    }
    sources = {f"routing/{name}.java": java_source(router, name) for name, router in routers.items()}
    sources["report/RaygiCounts.java"] = (shipped("java") / "templates/Counts.java.in").read_text("utf-8")
    compile_jar(java, sources, [store.path(store.add(pack_one(home), ".jar"))], STRICT)
    print("The engine and the templates are clean.")


if __name__ == "__main__":
    main()
