"""The laptop's side of a run on a `ray up` cluster: find the head, send the run there, watch it, fetch it back."""

import contextlib
import dataclasses
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import uuid
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from raygi.cluster.head import JOBS, MARK, fingerprint
from raygi.cluster.startup import QUIET_RAY, ray_is_running
from raygi.engines.copies import with_copies
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.files import read_text, write_atomically
from raygi.notes import tell
from raygi.progress import Observer, Progress
from raygi.resources import Resources
from raygi.runlog.manifest import Manifest
from raygi.runlog.saved import keeping_edits
from raygi.store import Store


def find_head(resources: Resources, earlier: Manifest | None) -> "Head | None":
    """The cluster that is named, or that the run began on, or that was brought up from a cluster file here."""
    given = resources.cluster
    if resources.address or (ray_is_running() and not given):
        return None
    if given or (earlier and earlier.cluster):
        head = Head(Path(given or earlier.cluster["file"]))  # type: ignore[union-attr, index]
        if head.provider == "local" and not head.was_brought_up():
            raise InputError(f"The cluster of {head.file} is not up. Run `ray up {head.file}`, or pass --local.")
        return head
    heads = [] if earlier else [head for head in _heads_here() if head.was_brought_up()]
    if len(heads) > 1:
        raise InputError(f"{heads[0].file} and {heads[1].file} are both up. Choose with --cluster FILE, or --local.")
    return heads[0] if heads else None


def _heads_here() -> Iterator["Head"]:
    for file in sorted(Path().glob("cluster*.yaml")):
        with contextlib.suppress(InputError):
            yield Head(file)


class Head:
    def __init__(self, file: Path) -> None:
        self.file = file.absolute()
        try:
            config = yaml.safe_load(read_text(file))
            self.name, self.provider = str(config["cluster_name"]), config["provider"]["type"]
        except yaml.YAMLError as error:
            raise InputError(f"{file} is not valid YAML. Correct it: {' '.join(str(error).split())}") from None
        except (KeyError, TypeError):
            raise InputError(f"{file} needs cluster_name and provider.type. Start from raygi's cluster.yaml.") from None

    def was_brought_up(self) -> bool:
        """By the notes that `ray up` leaves on this machine, so that no address in the file is ever probed.

        A cloud cluster's note outlives `ray down`, so its provider is then asked as well.
        """
        if self.provider == "local":
            with contextlib.suppress(OSError, ValueError):
                folder = Path(
                    os.environ.get("RAY_TMPDIR") or (tempfile.gettempdir() if sys.platform == "linux" else "/tmp")
                )
                nodes = json.loads((folder / "ray" / f"cluster-{self.name}.state").read_text()).values()
                return any(node["state"] == "running" for node in nodes)
            return False
        for note in Path(tempfile.gettempdir()).glob("ray-config-*"):
            with contextlib.suppress(OSError, ValueError, KeyError):
                if json.loads(note.read_text())["config"]["cluster_name"] == self.name:
                    return self._has_a_head()
        return False

    def _has_a_head(self) -> bool:
        try:
            list(self._ray("get-head-ip"))
        except RunError:
            return False
        return True

    def catch_up(self, folder: Path) -> bool:
        """Fetches what the head has of an earlier run, and tells whether it is still going on there."""
        cluster = Manifest.load(folder).cluster
        state = next(iter(list(self._ask("status", cluster["job"]))))["state"] if cluster else "absent"
        if cluster and state != "absent":
            self._fetch(cluster["job"], folder)
        return bool(state == "running")

    def carry_out(
        self, folder: Path, spec: JvmSpec, resources: Resources, observer: Observer | None, running: bool
    ) -> None:
        """Ctrl-C stops the run. A closed terminal does not, and `--resume` then picks it up again."""
        manifest = Manifest.load(folder)
        job = manifest.cluster["job"] if manifest.cluster else uuid.uuid4().hex
        place = f"cluster {self.name}"
        observer = observer or (lambda _: None)
        observer(Progress(manifest.scenarios[0].name, place))
        if not running:
            manifest.cluster = {"file": str(self.file), "job": job}
            manifest.save(folder)
            self._send(job, folder, manifest, spec, resources)
        ending: dict[str, Any] = {}
        shown = 0
        try:
            for message in self._ask("follow" if running else "start", job):
                if "progress" in message:
                    observer(progress := Progress(**message["progress"] | {"place": place}))
                    for note in progress.notes[shown:]:
                        tell(note)
                    shown = len(progress.notes)
                else:
                    ending = message
        except KeyboardInterrupt:
            list(self._ask("stop", job))
            self._fetch(job, folder)
            raise
        self._fetch(job, folder)
        if not ending.get("finished"):
            raise RunError(f"On {place}: {ending.get('error', 'the connection was lost')}")

    def _send(self, job: str, folder: Path, manifest: Manifest, spec: JvmSpec, resources: Resources) -> None:
        store = Store()
        spec = with_copies(spec, store)
        with tempfile.TemporaryDirectory(prefix="raygi-") as temporary:
            parcel = Path(temporary) / job
            shutil.copytree(folder, parcel / "run", ignore=shutil.ignore_patterns(".*"))
            for name in [*spec.toolkit.jars, *(name for scenario in manifest.all_scenarios for name in scenario.files)]:
                write_atomically(parcel / "supplies" / name, store.path(name).read_bytes())
            order = {"fingerprint": fingerprint(), "spec": dataclasses.asdict(spec), "workers": resources.workers}
            write_atomically(parcel / "job.json", json.dumps(order))
            list(self._ray("rsync-up", f"{temporary}/", f"{JOBS}/"))

    def _fetch(self, job: str, folder: Path) -> None:
        with keeping_edits(folder):
            list(self._ray("rsync-down", f"{JOBS}/{job}/run/", f"{folder.absolute()}/"))

    def _ask(self, verb: str, job: str) -> Iterator[dict[str, Any]]:
        if not (job.isascii() and job.isalnum()):
            raise InputError("The cluster job in run.json is damaged. Restore the file, or resume with --local.")
        for line in self._ray("exec", f"PATH=~/raygi-venv/bin:$PATH python -m raygi.cluster.head {verb} {job}"):
            if MARK in line:
                yield json.loads(line.partition(MARK)[2])

    def _ray(self, command: str, *arguments: str) -> Iterator[str]:
        """The lines that a Ray command prints. Its ssh stays in our process group, and so ends with the terminal."""
        last_lines: deque[str] = deque(maxlen=8)
        with subprocess.Popen(
            [sys.executable, "-m", "ray.scripts.scripts", command, str(self.file), *arguments],
            cwd=self.file.parent,
            env=os.environ | QUIET_RAY,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process:
            assert process.stdout
            try:
                for line in process.stdout:
                    last_lines += (
                        [line.strip()] if MARK not in line and not line.startswith(("  ", "Traceback")) else []
                    )
                    yield line
            except BaseException:
                process.send_signal(signal.SIGINT)
                raise
        if process.returncode:
            said = " ".join(last_lines)[-600:]
            raise RunError(
                f"`ray {command}` failed on {self.file}: {said} Is it up? To run here instead, pass --local."
            )
