"""Whatever class the rewriter is given, the JVM accepts what it makes."""

import subprocess
from collections import Counter

import pytest
from support import DATA

from raygi.jvm.jar import pack
from raygi.jvm.java import find_java
from raygi.jvm.one import pack_one
from raygi.store import Store


def outcomes(spec, folder, jar, *modules):
    java, engine = find_java(), Store().path(spec.toolkit.engine_jar)
    (folder / "classes.jar").write_bytes(jar)
    subprocess.run([java.tool("javac"), "-cp", engine, "-d", folder, DATA / "Verify.java"], check=True)
    # The JVM must not find the modules by itself.
    command = [java.tool("java"), "--limit-modules", "java.base,java.logging,java.desktop", "-cp", f"{engine}:."]
    done = subprocess.run([*command, "Verify", "classes.jar", *modules], cwd=folder, capture_output=True, text=True)
    lines = done.stdout.splitlines()
    assert (done.returncode, [line for line in lines if line.startswith("faulty")][:3]) == (0, []), done.stderr
    return Counter(line.split()[0] for line in lines)


def test_the_jdks_own_tools(spec, tmp_path):
    counts = outcomes(spec, tmp_path, pack({}), "java.compiler", "jdk.compiler", "jdk.javadoc", "jdk.jdeps")
    assert counts["verified"] > max(4000, 0.9 * counts.total())


@pytest.mark.parametrize("version", ["one_home", "old_one"])
def test_a_one_and_its_libraries(spec, tmp_path, request, version):
    counts = outcomes(spec, tmp_path, pack_one(request.getfixturevalue(version)))
    assert counts["verified"] > max(400, 0.9 * counts.total())
