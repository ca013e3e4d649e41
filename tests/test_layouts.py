"""A ONE is found wherever its build tool has left it, with the options of its script."""

import os
import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st
from workplace import write

from raygi import InputError
from raygi.jvm import options
from raygi.jvm.jar import pack
from raygi.jvm.layouts import MAIN_CLASS, class_path, main_class
from raygi.jvm.script import JavaLine, java_line

JAR = pack({MAIN_CLASS: b""})


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({f"target/classes/{MAIN_CLASS}": "", "target/one-1.0.jar": JAR}, ["target/classes"]),
        (
            {f"build/classes/java/main/{MAIN_CLASS}": "", "build/resources/main/a": ""},
            ["build/classes/java/main", "build/resources/main"],
        ),
        ({f"build/{MAIN_CLASS}": "", "lib/deep/a.jar": pack({})}, ["build", "lib/deep/a.jar"]),
        ({f"made/{MAIN_CLASS}": "", "nbproject/project.properties": "build.classes.dir=made\n"}, ["made"]),
        ({f"made/{MAIN_CLASS}": "", ".classpath": '<classpathentry kind="output" path="made"/>'}, ["made"]),
        ({f"out/production/one/{MAIN_CLASS}": ""}, ["out/production/one"]),
        ({"dist/one.jar": JAR}, ["dist/one.jar"]),
        ({f"odd/{MAIN_CLASS}": "", f"bin/{MAIN_CLASS}": "", "one.sh": "java -cp odd core.DTNSim"}, ["odd"]),
        ({"src/core/DTNSim.java": ""}, []),
    ],
    ids=["Maven", "Gradle", "Ant", "NetBeans", "Eclipse", "IntelliJ", "jar", "script", "not built"],
)
def test_the_class_path(files, expected, tmp_path):
    write(tmp_path, files)
    assert class_path(tmp_path) == [tmp_path / each for each in expected]


def test_of_two_builds_the_later_counts(tmp_path):
    write(tmp_path, {f"bin/{MAIN_CLASS}": "", f"target/{MAIN_CLASS}": ""})
    os.utime(tmp_path / "target" / MAIN_CLASS, (0, 0))
    assert class_path(tmp_path) == [tmp_path / "bin"]


def test_a_jar_names_its_main_class_and_libraries(tmp_path):
    manifest = b"Main-Class: my.Start\r\nClass-Path: more/a\r\n %20b.jar\r\n"
    jar = pack({MAIN_CLASS: b"", "META-INF/MANIFEST.MF": manifest})
    write(tmp_path, {"sim.jar": jar, "more/a b.jar": pack({}), "one.sh": "java -jar sim.jar $*"})
    assert class_path(tmp_path) == [tmp_path / "sim.jar", tmp_path / "more/a b.jar"]
    assert main_class(tmp_path) == "my.Start"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("one.sh", "#!/bin/sh\n# java -Dold=1 core.DTNSim\njava -Xmx1G -Da=b -cp x:y core.DTNSim $*\n"),
        ("one.sh", 'OPTS="-Xmx1G"\nOPTS+=" -Da=b"\nexec "$JAVA_HOME/bin/java" $OPTS \\\n -cp "x:y" core.DTNSim "$@"'),
        ("one.sh", 'o=(-Xmx1G -Da=b)\r\nexport CLASSPATH=x:y\r\njava -version\r\ntime java "${o[@]}" core/DTNSim\r\n'),
        ("one.bat", "@echo off\r\nset OPTS=-Xmx1G -Da=b\r\njava %OPTS% ^\r\n -classpath x;y core.DTNSim %*\r\n"),
    ],
)
def test_the_java_line(name, text, tmp_path):
    write(tmp_path, {name: text})
    assert java_line(tmp_path) == JavaLine(("-Xmx1G", "-Da=b"), ("x", "y"), "core.DTNSim")


def test_a_script_is_never_run(tmp_path):
    write(tmp_path, {"one.sh": f"touch {tmp_path}/ran\njava $(touch {tmp_path}/ran) core.DTNSim"})
    assert java_line(tmp_path).main == "core.DTNSim"
    assert not (tmp_path / "ran").exists()


@given(st.lists(st.text('ab =#$"*;{}é', max_size=8), max_size=3))
def test_quoted_options_stay_as_they_are(tmp_path_factory, values):
    folder, given_options = tmp_path_factory.getbasetemp(), tuple(f"-Dkey={value}" for value in values)
    write(folder, {"one.sh": f"java {shlex.join(given_options)} core.DTNSim"})
    assert java_line(folder).options == given_options


@given(st.lists(st.sampled_from(["java", "-cp", "-jar", "@", "'", '"', "\n", " ", "\\", "$", "(", "a=", "é"])))
def test_any_script_is_read_without_an_error(tmp_path_factory, words):
    folder = tmp_path_factory.getbasetemp()
    write(folder, {"one.sh": "".join(words)})
    assert class_path(folder) == []


def test_only_options_that_can_change_a_result_are_passed_on():
    given_options = ["-Xmx2G", "-XX:+UseG1GC", "-Dcom.sun.management.jmxremote.port=1", "-Duser.language=de", "-ea"]
    assert options.passed_on(given_options) == ["-Duser.language=de", "-ea"]
    assert (options.heap_mb(given_options), options.needing_own_jvm(given_options)) == (2048, "-ea")


@pytest.mark.parametrize("option", ["Xmx1G", "-cp", "-jar a.jar", ""])
def test_what_is_no_option_is_refused(option):
    with pytest.raises(InputError, match="--java-option"):
        options.checked([option])
