"""The weighted sums by which the hooks `order` and `evict` rank messages."""

import re
from collections.abc import Mapping

from raygi.genomes import numerals
from raygi.genomes.edits.syntax import split

_TERM = re.compile(r"\s*(?:\+ |(-) ?)?(?:(\d+(?:\.\d+)?) \* )?(.*)", re.DOTALL)


def terms_of(total: str) -> list[str]:
    """Each but the first starts with its sign."""
    return split(total, r" (?=[-+] )")


def weights_in(total: str) -> dict[str, float]:
    matches = (_TERM.fullmatch(term) for term in terms_of(total))
    return {match[3]: (-1 if match[1] else 1) * float(match[2] or 1) for match in matches if match}


def written(weights: Mapping[str, float]) -> str:
    """A single term needs only its sign."""
    terms = []
    for measure, weight in weights.items():
        factor = f"{numerals.real(abs(weight))} * " if len(weights) > 1 and abs(weight) != 1 else ""
        terms.append(f"{'-' if weight < 0 else '+'} {factor}{measure}")
    return re.sub(r"^\+ |(?<=^-) ", "", " ".join(terms))
