import os

import pytest
from hypothesis import settings
from support import small

from raygi.cluster.startup import ray_session
from raygi.jvm.build import build_toolkit
from raygi.jvm.one import find_one
from raygi.jvm.simulator import JvmSpec, Simulator
from raygi.store import Store

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="hundreds of programs and kills instead of a few")


@pytest.fixture(scope="session")
def thorough(request):
    return request.config.getoption("--thorough")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ.setdefault("RAYGI_CACHE", str(tmp_path_factory.mktemp("caché with spaces")))


@pytest.fixture(scope="session")
def one_home():
    home = find_one()
    if home is None:
        pytest.skip("needs a built copy of The ONE")
    return home


@pytest.fixture
def no_one(monkeypatch, tmp_path):
    monkeypatch.delenv("RAYGI_ONE_HOME", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "no data"))


@pytest.fixture(params=["fast", "one"])
def engine(request):
    if request.param == "one":
        request.getfixturevalue("one_home")
    return request.param


@pytest.fixture(scope="session")
def spec():
    return JvmSpec(build_toolkit(Store(), find_one()), heap_mb=1024, timeout=600)


@pytest.fixture(scope="session")
def simulator(spec):
    with Simulator(spec, Store()) as warm:
        yield warm


@pytest.fixture(scope="session")
def town():
    return small("town")


@pytest.fixture(scope="module")
def local_ray():
    """One Ray for a whole module, because each start takes seconds."""
    with ray_session(None, 2):
        yield
