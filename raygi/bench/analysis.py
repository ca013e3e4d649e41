"""The memory that `analyze` needs for a long log."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from raygi.analysis.table import Table
from raygi.bench.setup import Setup
from raygi.runlog.reader import log_files, open_log
from raygi.runlog.schema import EVALUATIONS
from raygi.runlog.writer import ROWS_PER_FILE, encode
from raygi.search.config import SearchConfig
from raygi.workflows.evolution import evolve

_ROWS = 10_000_000
_ANALYZE = (
    "import sys, raygi; from raygi.bench.setup import peak_megabytes;"
    " raygi.analyze(sys.argv[1]); print(peak_megabytes('self'))"
)


def measure(setup: Setup) -> Table:
    config = SearchConfig(grammar="policy", evaluations=300, train_seeds=3, validation_seeds=0, test_seeds=2)
    with tempfile.TemporaryDirectory(prefix="raygi-bench-") as temporary:
        short = setup.variant({"Scenario.endTime": 3600})
        run = evolve(short, config, out=temporary, resources=setup.resources).folder
        _lengthen(run)
        rows, files = open_log(run).count_rows(), len(log_files(run))
        start = time.perf_counter()
        child = subprocess.run([sys.executable, "-c", _ANALYZE, run], check=True, capture_output=True, text=True)
        row = [f"{rows:,}", str(files), f"{time.perf_counter() - start:.0f} s", f"{float(child.stdout):.0f} MB"]
    note = "The log is a real policy search, repeated with new individual and generation numbers."
    return Table("analyze", "analyze", ["rows", "files", "time", "peak memory"], [row], note, labels=0)


def _lengthen(run: Path) -> None:
    search = open_log(run).to_table(filter=pc.field("phase") == "search")
    block = _after_itself(search, -(-ROWS_PER_FILE // search.num_rows))
    for number in range(1, -(-_ROWS // block.num_rows) + 1):
        (run / EVALUATIONS / f"{number:06}.arrow").write_bytes(encode(_shifted(block, number)))


def _after_itself(table: pa.Table, times: int) -> pa.Table:
    return pa.concat_tables([_shifted(table, number) for number in range(times)]).combine_chunks()


def _shifted(table: pa.Table, times: int) -> pa.Table:
    for name in ("individual", "generation"):
        numbers = pc.add(table[name], times * (pc.max(table[name]).as_py() + 1))
        table = table.set_column(table.schema.get_field_index(name), name, numbers)
    return table
