"""Benchmarks. Each gives ratios of medians that were measured side by side."""

from collections.abc import Iterator, Sequence

from raygi.analysis.table import Table
from raygi.bench import analysis, cluster, driver, engines, scaling, search, session, throughput, workers
from raygi.bench.setup import Setup
from raygi.errors import InputError, quote, suggest

__all__ = ["Setup", "measure"]

_SECTIONS = {
    "throughput": throughput.measure,
    "engines": engines.measure,
    "session": session.measure,
    "workers": workers.measure,
    "driver": driver.measure,
    "search": search.measure,
    "cluster": cluster.measure,
    "scaling": scaling.measure,
    "analyze": analysis.measure,
}


def measure(sections: Sequence[str], setup: Setup) -> Iterator[Table]:
    for name in sections:
        if name != "all" and name not in _SECTIONS:
            raise InputError(f"There is no benchmark {quote(name)}. {suggest(name, [*_SECTIONS, 'all'])}")
    for name in _SECTIONS if "all" in sections else sections:
        yield _SECTIONS[name](setup)
