"""A worker's JVMs: the warm one, which it starts when that is needed, and a new one for each stock run."""

import json
import subprocess
from collections.abc import Mapping
from pathlib import Path

import javaproperties

from raygi.engines.compiling import users_jar
from raygi.engines.copies import Copies
from raygi.engines.one import COUNTS, REPORT
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.jvm.agent import agent_options
from raygi.jvm.build import CompileError
from raygi.jvm.java import find_java
from raygi.jvm.options import needing_own_jvm, passed_on
from raygi.jvm.plain import run_plain
from raygi.jvm.process import JvmProcess, Reply
from raygi.jvm.scratch import SETTINGS, collect, scratch_for
from raygi.scenario.model import format_settings
from raygi.store import Store

# Each mutant is a new class that runs for a moment. The optimising compiler would spend half the time on them.
_SPARE_MUTANTS = b'[{match: "*_raygi*.*", c2: {Exclude: true}}, {match: "*.*", c2: {inline: ["-*_raygi*.*"]}}]'
_SPARING_COMPILER = (
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:Tier4InvocationThreshold=50000",
    "-XX:Tier4MinInvocationThreshold=6000",
    "-XX:Tier4CompileThreshold=150000",
    "-XX:Tier4BackEdgeThreshold=400000",
    "-XX:FreqInlineSize=100",
    "-XX:MaxInlineLevel=6",
)


class WorkerFaultError(RunError):
    """The machine failed, not the candidate. The same work may succeed on another worker."""


class Jvms:
    def __init__(self, spec: JvmSpec, store: Store) -> None:
        self._spec, self._toolkit, self._store = spec, spec.toolkit, store
        self._copies = Copies(spec.toolkit, store)
        self._heap_mb = max(spec.heap_mb, spec.most_heap_mb)
        self._jvm: JvmProcess | None = None
        self._wanted_folder = spec.working_folder
        self._latest_stock: subprocess.Popen[bytes] | None = None
        self._is_abandoned = False

    def abandon(self) -> None:
        """From another thread: ends the work under way, and lets no more begin."""
        self._is_abandoned = True
        if jvm := self._jvm:
            jvm.kill()
        if self._latest_stock:
            self._latest_stock.kill()

    def _check_wanted(self) -> None:
        if self._is_abandoned:
            raise WorkerFaultError("The work was stopped.")

    def _note_stock(self, process: "subprocess.Popen[bytes]") -> None:
        self._latest_stock = process
        self._check_wanted()

    def close(self) -> None:
        if self._jvm:
            self._jvm.close()
            self._jvm = None

    def folder(self, wanted: str) -> Path:
        """A working folder as this machine has it. Where it has none, runs find only the files sent to them."""
        if wanted and (place := self._copies.place_of(wanted)).is_dir():
            return place
        self._store.path("nowhere").mkdir(exist_ok=True)
        return self._store.path("nowhere")

    def start(self) -> JvmProcess:
        if self._jvm is None or not self._jvm.alive:
            self.close()
            toolkit, options = self._toolkit, []
            if toolkit.one_jar:
                theirs = [each for each in passed_on(toolkit.java_options) if not needing_own_jvm([each])]
                options = [*agent_options(self._store, toolkit.engine_jar), *theirs]
            options += ["-XX:TieredStopAtLevel=1"] if self._spec.is_brief else []
            if self._spec.runs_mutants:
                directives = self._store.path(self._store.add(_SPARE_MUTANTS, ".json"))
                options += [*_SPARING_COMPILER, f"-XX:CompilerDirectivesFile={directives}"]
            folder = self.folder(self._wanted_folder)
            self._jvm = JvmProcess(
                find_java(), self._store.root, toolkit.engine_jar, self._heap_mb, self._spec.roomy, options, folder
            )
            self._check(self._jvm.greeting())
        self._check_wanted()
        return self._jvm

    def _check(self, greeting: Reply) -> None:
        status, text, *_ = greeting
        options = " ".join(passed_on(self._toolkit.java_options))
        if status == "exited" and options and ("Unrecognized" in text or "Invalid" in text):
            raise InputError(f"Java does not start with {options}: {text} Correct --java-option, or your one.sh.")
        if status != "ok":
            raise WorkerFaultError(f"A worker JVM did not start: {text}")
        if int(text) != self._toolkit.java_major:
            raise RunError(f"A worker has Java {text}, the driver {self._toolkit.java_major}. Install the same on all.")

    def ask(self, request: Mapping[str, str], timeout: float) -> Reply:
        if "oneSettings" not in request:
            return self.start().ask(request, timeout)
        folder = self.folder(request["folder"])
        class_path = [self._copies.place_of(entry) for entry in request["classPath"].splitlines()]
        with scratch_for(request, self._store) as scratch:
            if request["do"] == "stock":
                reply = self._ask_stock(request, class_path, scratch, timeout)
            else:
                self._wanted_folder = request["folder"]
                if self._jvm and self._jvm.working_folder != folder:
                    self.close()
                places = {"scratch": str(scratch), "classPath": "\n".join(map(str, class_path))}
                reply = self.start().ask({**request, **places}, timeout)
            if "inPlace" in request:
                return reply
            files, effects = collect(scratch, folder, self._store)
        if effects.beyond:
            return Reply("error", f"it {effects.beyond}", effects=effects._replace(appended={}))
        statics = {name: reply.remarks.get(name, "").split() for name in ("leaves", "inherits")}
        return reply._replace(
            files=files, effects=effects._replace(leaves=statics["leaves"], inherits=statics["inherits"])
        )

    def _ask_stock(self, request: Mapping[str, str], class_path: list[Path], scratch: Path, timeout: float) -> Reply:
        store, toolkit, jars = self._store, self._toolkit, request.get("jars", "").splitlines()
        try:
            if "sources" in request:
                sources = {name: request[f"source:{name}"] for name in request["sources"].splitlines()}
                jars.insert(0, users_jar(toolkit, store, sources))
        except CompileError as error:
            return Reply("invalid", error.output)
        options, arguments = [f"-Xmx{self._heap_mb}m"], request["arguments"].splitlines()
        if "inPlace" in request:
            arguments[2:] = _real_settings(request, scratch, store)
        else:
            options += [*agent_options(store, toolkit.engine_jar), f"-Draygi.scratch={scratch}"]
        options += passed_on(toolkit.java_options)
        class_path = [*map(store.path, [*jars, toolkit.one_jar]), *class_path]
        folder, arguments = self.folder(request["folder"]), [request["main"], *arguments]
        reply = run_plain(find_java(), options, class_path, arguments, folder, timeout, self._note_stock)
        ours = {name: (scratch / name).read_bytes() for name in (REPORT, COUNTS) if (scratch / name).exists()}
        return reply._replace(files=ours)


def _real_settings(request: Mapping[str, str], scratch: Path, store: Store) -> list[str]:
    """The settings files for a JVM with no agent, in which no file can be read in place of another."""
    served, folder = json.loads(request["served"]), Path(request["folder"])

    def real(name: str) -> str:
        is_same = (folder / name).is_file() and (folder / name).read_bytes() == store.read(served[name])
        return name if is_same else str(store.path(served[name]))

    settings = javaproperties.loads(request["oneSettings"])
    moved = {COUNTS: str(scratch / COUNTS)} | {name: str(store.path(name)) for name in served if name == served[name]}
    (scratch / SETTINGS).write_text(format_settings({k: moved.get(v, v) for k, v in settings.items()}), "latin-1")
    defaults = [real(request["defaults"])] if request["defaults"] in served else []
    names = [str(scratch / name) if name == SETTINGS else real(name) for name in request["arguments"].splitlines()[2:]]
    return [name for name in defaults if name != request["defaults"]] + names
