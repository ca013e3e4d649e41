"""The source genome: a few edits to a router's own Java."""

import functools
from collections.abc import Hashable, Mapping
from random import Random

from raygi.errors import InputError, quote, suggest
from raygi.files import digest
from raygi.genomes import base
from raygi.genomes.base import PATCH, SETTINGS_FILE, Genome, Offspring, Options, Traits, settings_file
from raygi.genomes.edits.anatomy import anatomy_from, keep
from raygi.genomes.edits.breed import Breeder
from raygi.genomes.edits.controls import controls_for
from raygi.genomes.edits.hooks import HOOKS, useful_hooks
from raygi.genomes.edits.layout import diff, renamed, tokens
from raygi.genomes.edits.patch import MOST_EDITS, SITE_KINDS, Patch, parse_patch
from raygi.genomes.edits.probing import probed_sources
from raygi.genomes.edits.tidying import plainer_patches
from raygi.genomes.improvable import Improvable, Move, Pace
from raygi.genomes.roles import Reduction, Simplifiable
from raygi.genomes.trees.java import check_class_name

_breeder_for = functools.lru_cache(maxsize=8)(Breeder)
"""Every change of a configuration makes a new genome, and to list a router's moves takes long."""


class Source(Genome, Simplifiable, Improvable):
    name = "source"
    traits = Traits(
        population=10,
        train_seeds=6,
        validation_seeds=6,
        parsimony=0.002,
        window_per_worker=3,
        tolerance=0.01,
        unit="edits",
        takes=("without", "only", "own_code"),
        needs_anatomy=True,
        minimises_on_validation=True,
        tuner={"heat": 10, "first_step": 0.4, "half_step_after": 30},
    )
    pace = Pace(opening_moves=100, moves_between_heats=20, heats_in_a_round=3, most_silent_probes=2, scouts_first=True)

    def __init__(self, options: Options) -> None:
        """It can breed once the options have the router's anatomy."""
        for kind in set(options.without) - {*SITE_KINDS, *HOOKS}:
            raise InputError(f"--without: there is no edit {quote(kind)}. {suggest(kind, [*SITE_KINDS, *HOOKS])}")
        self.template = options.router or ""
        self.baselines = []
        self._options, self._breeder = options, None
        if options.anatomy:
            keep(options.anatomy)
            anatomy = anatomy_from(options.anatomy)
            methods = sorted(
                {site.method for site in anatomy.sites.values()} - {""}
                | {method for _, method in useful_hooks(anatomy)}
            )
            for method in set(options.only) - set(methods):
                raise InputError(f"--only: {anatomy.router} has no method {quote(method)}. {suggest(method, methods)}")
            self._breeder = _breeder_for(
                anatomy, tuple(options.only), tuple(options.without), options.own_code, options.survey
            )
            if not self._breeder.kinds:
                what = "that runs in this scenario" if options.survey else "there"
                raise InputError(
                    f"Nothing {what} in {anatomy.router} may be edited. Widen --only or --without, or leave out"
                    " --own-code."
                )
            self.template = anatomy.router
            self.baselines = [self._breeder.original]

    def starters(self) -> dict[str, base.Program]:
        return {"original": self._breeder.original} if self._breeder else {}

    def allows(self, program: base.Program) -> bool:
        if not isinstance(program, Patch) or program.size > MOST_EDITS:
            return False
        return self._breeder is None or program.digest == self._breeder.original.digest

    def random(self, random: Random) -> Patch:
        assert self._breeder
        return self._breeder.random(random)

    def offspring(self, parent: Patch, mate: Patch, random: Random) -> Offspring:
        assert self._breeder
        return self._breeder.offspring(parent, mate, random)

    @property
    def original(self) -> Patch:
        assert self._breeder
        return self._breeder.original

    def probed(self) -> dict[str, str]:
        return probed_sources(self.original.anatomy, with_measures=not self._options.own_code)

    def moves(self) -> list[Move]:
        assert self._breeder
        return self._breeder.moves

    def moved(self, program: Patch, move: Move, random: Random) -> Patch:
        assert self._breeder
        return self._breeder.moved(program, move, random)

    def rebased(self, child: Patch, parent: Patch, onto: Patch) -> Patch:
        assert self._breeder
        return self._breeder.rebased(child, parent, onto)

    def numbers(self, program: Patch) -> dict[str, float]:
        assert self._breeder
        return self._breeder.numbers(program)

    def tuned(self, program: Patch, weights: Mapping[str, float]) -> Patch:
        assert self._breeder
        return self._breeder.tuned(program, weights)

    @staticmethod
    def controls(program: Patch) -> dict[str, Patch]:
        return controls_for(program)

    @staticmethod
    def plainer(program: Patch) -> list[Patch]:
        return plainer_patches(program)

    @staticmethod
    def settings(program: Patch) -> Mapping[str, str]:
        return program.anatomy.settings

    @staticmethod
    def owns(program: base.Program) -> bool:
        return isinstance(program, Patch)

    @staticmethod
    def parse(text: str, source: str) -> Patch | None:
        return parse_patch(text, source)

    @staticmethod
    def template_for(program: Patch, asked: str | None, source: str) -> str:
        if asked not in (None, program.router):
            raise InputError(f"{source} holds edits to {program.router}. Leave out --router {asked}.")
        return program.router

    @staticmethod
    def key(canonical: Patch, instant_sends: bool) -> Hashable:
        return digest(repr([tokens(text) for text in canonical.texts().values()]))

    @staticmethod
    def reductions(program: Patch) -> list[Reduction]:
        return [Reduction(str(edit), functools.partial(Patch.without, edit=edit)) for edit in program.edits]

    @staticmethod
    def readable(program: Patch) -> str:
        return "\n".join(map(str, program.edits)) or f"{program.router} as it is"

    @staticmethod
    def java(program: Patch, template: str, parameters: Mapping[str, str], name: str) -> str:
        check_class_name(name)
        return renamed(next(iter(program.texts().values())), {program.router.rpartition(".")[2]: name})

    @classmethod
    def files(cls, program: Patch, template: str, parameters: Mapping[str, str], name: str | None) -> dict[str, bytes]:
        anatomy, texts = program.anatomy, program.texts()
        changed = [file for file in anatomy.files.values() if texts[file.name] != file.text]
        files = {file.path: texts[file.name].encode(file.encoding) for file in (anatomy.main, *changed)}
        needed = {SETTINGS_FILE: settings_file(anatomy.settings)} if anatomy.settings else {}
        if name:
            del files[anatomy.main.path]
            return {f"{name}.java": Source.java(program, template, {}, name).encode(anatomy.main.encoding)} | files
        patch = b"".join(diff(file, texts[file.name]).encode(file.encoding) for file in changed)
        return files | {PATCH: patch} | needed
