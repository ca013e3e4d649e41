"""Which of the user's JVM options are passed on to the JVMs that run their code."""

import functools
import re
import subprocess
from collections.abc import Iterable

from raygi.errors import InputError, quote
from raygi.jvm.java import Java

_HEAP = re.compile(r"-(?:Xmx|mx|XX:MaxHeapSize=)([0-9]+)([kmgt]?)", re.IGNORECASE)
_MEGABYTES = {"": 2**-20, "k": 2**-10, "m": 1, "g": 2**10, "t": 2**20}
_NO_EFFECT_ON_RESULTS = re.compile(
    r"-(Xms|Xmn|Xlog|verbose|server|client|d64|d32|showversion|splash|Xdebug|Xrunjdwp|Xprof|Xincgc|agentlib:jdwp).*"
    r"|-XX:[-+]?(\w*GC\w*|Print\w*|HeapDump\w*|\w*(Heap|New)\w*|\w*RAM\w*|\w*PermSize|\w*FlightRecord\w*)(=.*)?"
    r"|-Dcom\.sun\.management\..*"
)
"""They size the heap, choose a collector, print, or open a port for a tool. They would clash with raygi's own."""
_NEEDS_OWN_JVM = re.compile(
    r"-(ea|enableassertions|javaagent|agentlib|agentpath|Xbootclasspath|Djava\.security\.man).*"
)
_CHANGES_TEXT = re.compile(r"-D(line\.separator|file\.encoding)=.*")


def checked(options: Iterable[object]) -> tuple[str, ...]:
    for option in options:
        if not isinstance(option, str) or not re.fullmatch(r"-[^\n\0]+", option):
            raise InputError(f"--java-option: {quote(str(option))} is not an option. Write one like -Dkey=value.")
        if re.fullmatch(r"-(cp|classpath|jar|-class-path|version|-version|help|-help)([= ].*)?", option):
            raise InputError(f"--java-option: raygi cannot take {quote(option)}. Put the class path in your one.sh.")
    return tuple(map(str, options))


@functools.cache
def try_out(java: Java, options: tuple[str, ...]) -> None:
    """Workers ignore options that Java does not know, as old scripts have some. A typed one must not be lost."""
    done = subprocess.run([java.tool("java"), *passed_on(options), "-version"], capture_output=True, text=True)
    if done.returncode:
        said = (done.stderr + done.stdout).strip().splitlines()
        reason = next((line for line in said if not line.startswith("Picked up")), "")
        raise InputError(f"Java does not start with {' '.join(options)}: {reason}. Correct --java-option.")


def passed_on(options: Iterable[str]) -> list[str]:
    return [each for each in options if not _HEAP.fullmatch(each) and not _NO_EFFECT_ON_RESULTS.fullmatch(each)]


def heap_mb(options: Iterable[str]) -> int:
    """The largest heap that they allow, or 0 if they do not say."""
    sizes = [int(match[1]) * _MEGABYTES[match[2].lower()] for each in options if (match := _HEAP.fullmatch(each))]
    return round(sizes[-1]) if sizes else 0


def needing_own_jvm(options: Iterable[str]) -> str | None:
    """Assertions and agents act on code that raygi leaves out or rewrites."""
    return next(filter(_NEEDS_OWN_JVM.fullmatch, passed_on(options)), None)


def changing_text(options: Iterable[str]) -> str | None:
    """An option under which ONE's reports have other bytes."""
    return next((each for each in options if _CHANGES_TEXT.fullmatch(each) and "utf" not in each.lower()), None)
