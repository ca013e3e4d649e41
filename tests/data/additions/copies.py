"""A genome whose program is the number of copies that Spray-and-Wait makes."""

import re
from typing import NamedTuple

from raygi.genomes.base import Genome, Offspring


class Count(NamedTuple):
    copies: int
    size: int = 1

    @property
    def text(self):
        return f"(copies {self.copies})"


class Copies(Genome):
    name = "copies"

    def random(self, random):
        return Count(random.randint(1, 30))

    def offspring(self, parent, mate, random):
        return Offspring(Count((parent.copies + mate.copies + 1) // 2), "mean", 2)

    @staticmethod
    def owns(program):
        return isinstance(program, Count)

    @staticmethod
    def parse(text, source):
        match = re.search(r"^\(copies (\d+)\)", text, re.MULTILINE)
        return Count(int(match[1])) if match else None

    @staticmethod
    def settings(program):
        return {"SprayAndWaitRouter.nrofCopies": str(program.copies)}
