import contextlib
import os
import re

import pytest
from hypothesis import settings
from support import one_sh, small

from raygi.cluster.startup import ray_session
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.jvm.one import default_home, find_one
from raygi.store import Store

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")

LONG = (
    r"test_each_one_gets_its_own_report\[\w+-(grid|field)",
    r"test_a_bad_mutant_gets_its_status_and_the_next_is_unharmed\[one-(?!.*(peek|spin))",
    r"test_each_one_gets_its_own_report\[one_151-town",
    r"test_each_router_of_one\[(\w+WithEstimation|Passive|Direct|ProphetV2)",
    r"test_every_field_is_what_stock_one_printed\[one-(town|grid)",
    r"test_files_end_as_stock_leaves_them\[learn",
    r"test_an_engine\[\w+-stock",
    r"test_resume_with_a_larger_budget_keeps_rows_and_edits\[run-v1",
    "test_a_sweep_gives_stocks_files_and_a_figure",
    "test_random_kills_leave",
    "test_a_ray_that_misses_its_start_up_deadline",
    "test_optuna_tunes_a_router",
    "test_a_search_with_a_new_genome",
    "test_random_search_never_breeds",
    "test_a_search_on_the_one_engine",
    "test_reproduce_continues",
    "test_extensions_from_the_command_line",
    "test_a_shipped_policy_can_be_the_baseline",
    "test_every_report_class_alone",
    "test_an_interrupted_sweep",
    "test_a_notebook_with_its_own_ray",
    "test_a_whole_run",
    "test_a_version_1_folder_opens",
    "test_islands_outlive_a_kill",
    "test_a_full_disk_stops_the_run",
    "test_a_time_limit_ends_the_search",
    "test_the_jdks_own_tools",
    "test_it_says_when_nothing_beats",
    "test_own_extensions_run_from_the_wheel",
    "test_only_the_classes_that_a_run_uses",
    "test_a_long_temporary_folder",
    "test_a_session_gets_larger_workers",
    "test_when_seeds_change_nothing",
    "test_an_objective_that_cannot_be_saved",
    "test_a_search_finds_better_settings",
    "test_hooks_use_the_routers_own_scores",
    "test_a_class_that_a_router_loads",
    "test_most_mutants_compile",
    "test_compare_and_analyze_keep_users_text",
    "test_ctrl_c_keeps_the_rows",
    "test_a_larger_budget_continues_the_same",
    "test_compare_and_evolve_tune_alike",
    "test_every_damaged_cache_entry",
    "test_a_sweep_says_where",
    "test_a_failed_run_costs_only_itself",
    "test_known_is_named",
)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="hundreds of programs and kills instead of a few")
    parser.addoption("--long", action="store_true", help="only the long tests, in their short form")


def pytest_collection_modifyitems(config, items):
    # The slowest file goes first, or one process would be left with it at the end.
    items.sort(key=lambda item: item.path.name != "test_runs.py")
    if not config.getoption("--thorough"):
        left_out = [item for item in items if is_long(item) != config.getoption("--long")]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if item not in left_out]


def is_long(item):
    return bool(item.get_closest_marker("long") or re.match("|".join(LONG), item.name))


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


def beside_the_default(version):
    home = default_home().with_name(f"the-one-{version}")
    if not home.is_dir():
        pytest.skip(f"needs a built ONE {version} at {home}")
    return home


@pytest.fixture(scope="session")
def old_one():
    return beside_the_default("1.6.0")


@pytest.fixture(scope="session")
def one_151():
    return beside_the_default("1.5.1")


@pytest.fixture
def stock(tmp_path_factory):
    """Runs a ONE as its users do, in the settings file's folder, with nothing read by raygi first."""

    def run(home, file, overrides):
        folder = tmp_path_factory.mktemp("stock")
        for each in file.parent.iterdir():
            (folder / each.name).symlink_to(each)
        (folder / "default_settings.txt").touch()
        overrides = overrides | {"MessageStatsReport.output": "report.txt"}
        (folder / "overrides.txt").write_text("".join(f"{key} = {value}\n" for key, value in overrides.items()))
        one_sh(home, folder, "1", file.name, "overrides.txt")
        return (folder / "report.txt").read_text()

    return run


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
    """One Ray for a whole module, because each start takes seconds. Its JVMs end before C2 would pay."""
    with contextlib.ExitStack() as stack:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
            stack.enter_context(ray_session(None, 2))
        yield
