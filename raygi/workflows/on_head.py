"""The driver of a run that a laptop has sent to a cluster's head: `python -m raygi.workflows.on_head JOB`."""

import sys
from pathlib import Path

from raygi.cluster import head
from raygi.runlog.manifest import Manifest
from raygi.workflows import batching, evolution

if __name__ == "__main__":
    job = Path(sys.argv[1])
    head.drive(job, batching.carry_out if Manifest.load(job / "run").sweep else evolution.carry_out)
