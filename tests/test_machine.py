"""Java, temporary folders and fonts as users' machines have them."""

import json
import os
import shutil
import time
import warnings

import cjdk
import pytest
from matplotlib.figure import Figure
from support import TOWN, raygi

from raygi import RunError
from raygi.analysis import fonts
from raygi.jvm.java import find_java


@pytest.fixture
def real_java(monkeypatch, tmp_path):
    """The JDK, which is then put out of sight."""
    real = find_java()
    monkeypatch.setenv("PATH", str(tmp_path / "usr/bin"))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    return real


def test_without_java_the_error_says_what_to_install(real_java, monkeypatch, tmp_path):
    monkeypatch.setattr(cjdk, "java_home", lambda **_: real_java.bin.parent)
    assert find_java.__wrapped__() == real_java
    monkeypatch.setattr(cjdk, "java_home", lambda **_: tmp_path)
    with pytest.raises(RunError, match="default-jdk-headless"):
        find_java.__wrapped__()


@pytest.mark.parametrize("home_is_the_stub", [False, True])
def test_a_stub_that_defers_to_java_home_is_seen_through(home_is_the_stub, real_java, monkeypatch, tmp_path):
    (tmp_path / "usr/bin").mkdir(parents=True)
    for tool in ("java", "javac"):
        stub = tmp_path / "usr/bin" / tool
        stub.write_text(f'#!/bin/sh\nexec "${{JAVA_HOME:-{real_java.bin.parent}}}/bin/{tool}" "$@"\n')
        stub.chmod(0o755)
    if home_is_the_stub:
        monkeypatch.setenv("JAVA_HOME", str(tmp_path / "usr"))
    assert find_java.__wrapped__() == real_java


def test_a_downloaded_jdk_is_found_offline_a_week_later(real_java, monkeypatch, tmp_path):
    def download_index(destination, *_, **__):
        jdks = {"jdk@temurin": {"17.0.1": "tgz+https://jdk.invalid/17.tgz"}}
        destination.write_text(json.dumps({"linux": {"amd64": jdks}}))

    def download_jdk(destination, *_, **__):
        (destination / "jdk").symlink_to(real_java.bin.parent)

    for name, value in {"CJDK_CACHE_DIR": str(tmp_path / "cjdk"), "CJDK_OS": "linux", "CJDK_ARCH": "amd64"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr("cjdk._download.download_file", download_index)
    monkeypatch.setattr("cjdk._download.download_and_extract", download_jdk)
    first = find_java.__wrapped__()
    for index in (tmp_path / "cjdk").rglob("*.json"):
        os.utime(index, (time.time() - 7 * 86400,) * 2)
    monkeypatch.setattr("cjdk._download.download_file", None)
    assert find_java.__wrapped__() == first and first.bin.resolve() == real_java.bin.resolve()


def test_a_long_temporary_folder_does_not_stop_ray(tmp_path):
    long = tmp_path / ("long" * 20)
    long.mkdir()
    arguments = ["--scenario", TOWN, "--set", "Scenario.endTime=300", "--seeds", "1", "--out", tmp_path / "run"]
    done = raygi("compare", "epidemic", *arguments, env=os.environ | {"TMPDIR": str(long)})
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("has_font", [True, False])
def test_chinese_and_japanese_names_keep_their_glyphs(has_font, monkeypatch, tmp_path, caplog):
    name = "北京のまち"
    if not has_font:
        monkeypatch.setattr(fonts.font_manager, "findSystemFonts", list)
    elif not shutil.which("fc-list") or not os.popen("fc-list :lang=zh-cn").read():
        pytest.skip("needs a Chinese font")
    with fonts.style_for([name]), warnings.catch_warnings():
        if has_font:
            warnings.filterwarnings("error", "Glyph")
        figure = Figure()
        figure.suptitle(name)
        for kind in ("svg", "pdf"):
            figure.savefig(tmp_path / f"figure.{kind}")
    assert (f">{name}</text>" in (tmp_path / "figure.svg").read_text("utf-8")) != has_font
    assert ("Noto Sans CJK" in caplog.text) != has_font
