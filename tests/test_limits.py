"""The disk cache's size, and machines and clusters that cannot hold the work."""

import dataclasses
import json
import os
import shutil
import subprocess
import sys
import tempfile

import psutil
import pytest
import yaml
from support import ROOT

from raygi import InputError, Resources, RunError, Session
from raygi.cluster import head, startup
from raygi.cluster.remote import Head, find_head
from raygi.jvm.jar import pack
from raygi.store import Store


def test_the_cache_is_pruned_oldest_first_but_never_while_it_is_in_use(tmp_path):
    environment = os.environ | {"RAYGI_CACHE": str(tmp_path), "RAYGI_CACHE_MB": "2"}
    command = [sys.executable, "-c", "from raygi.store import Store; Store(); print(flush=True); input()"]
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as user:
        user.stdout.readline()
        (tmp_path / "contacts").mkdir()
        for age in range(4):
            (tmp_path / f"contacts/{age}").write_bytes(bytes(900_000))
            os.utime(tmp_path / f"contacts/{age}", (1000 - age, 1000 - age))
        subprocess.run(command, env=environment, input=b"\n", check=True)
        assert len(list(tmp_path.glob("contacts/*"))) == 4
        user.communicate(b"\n")
    subprocess.run(command, env=environment, input=b"\n", check=True)
    assert sorted(path.name for path in tmp_path.glob("contacts/*")) == ["0", "1"]


def test_a_bad_cache_size_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("RAYGI_CACHE_MB", "4G")
    with pytest.raises(InputError, match="RAYGI_CACHE_MB"):
        Store(tmp_path)


def test_too_many_workers_are_refused_before_ray_starts():
    with pytest.raises(InputError, match="--workers 100000 is too many"), startup.ray_session(None, 100_000):
        pytest.fail("it started")


def test_a_heap_that_fits_no_node_is_refused(town, local_ray, monkeypatch):
    monkeypatch.setattr(startup, "_ours", [])
    with (
        pytest.raises(RunError, match=r"largest node.*Lower --heap"),
        Session(town, resources=Resources(heap_mb=10**7)) as session,
    ):
        session.evaluate("epidemic")


def test_a_head_refuses_a_one_that_is_too_new_for_its_java(spec, tmp_path):
    newer = b"\xca\xfe\xba\xbe\0\0" + (45 + spec.toolkit.java_major).to_bytes(2)
    toolkit = dataclasses.replace(spec.toolkit, one_jar=Store().add(pack({"core/DTNSim.class": newer}), ".jar"))
    order = {"fingerprint": head.fingerprint(), "spec": dataclasses.asdict(dataclasses.replace(spec, toolkit=toolkit))}
    (tmp_path / "job.json").write_text(json.dumps(order))
    head.drive(tmp_path, lambda *_: pytest.fail("it began"))
    assert (
        f"built for Java {spec.toolkit.java_major + 1}" in json.loads((tmp_path / "ending.json").read_text())["error"]
    )


def test_the_note_of_a_cloud_cluster_that_is_down_is_not_taken_for_the_cluster(tmp_path, monkeypatch):
    def no_head(self, command):
        raise RunError(command)

    (tmp_path / "cluster-aws.yaml").write_text((ROOT / "cluster-aws.yaml").read_text())
    config = yaml.safe_load((ROOT / "cluster-aws.yaml").read_text())
    (tmp_path / "ray-config-1").write_text(json.dumps({"config": config}))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr("raygi.cluster.remote.ray_is_running", lambda: False)
    monkeypatch.setattr(Head, "_ray", lambda *_: iter(["192.0.2.10"]))
    assert find_head(Resources(), None).name == "raygi-aws"
    monkeypatch.setattr(Head, "_ray", no_head)
    assert find_head(Resources(), None) is None


def test_a_node_leaves_nothing_once_its_raylet_has_ended(tmp_path):
    shutil.copy(shutil.which("sleep"), tmp_path / "raylet")
    start = "./raylet 600 >/dev/null & echo $!; sleep 600 >/dev/null & echo $!; sleep 0.5"
    command = [sys.executable, "-m", "raygi.cluster.cleanup", "node", "sh", "-c", start]
    raylet, agent = map(psutil.Process, map(int, subprocess.check_output(command, cwd=tmp_path).split()))
    assert psutil.wait_procs([agent], timeout=1)[1] == [agent]
    raylet.kill()
    assert psutil.wait_procs([agent], timeout=60)[0] == [agent]
