"""Writes an imported folder, whole or not at all."""

import contextlib
import csv
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from raygi.errors import InputError
from raygi.files import MAX_FILE_BYTES, temporary_beside
from raygi.importers import settings
from raygi.importers.hosts import Id
from raygi.importers.links import Links
from raygi.importers.sources import Sources
from raygi.notes import counted, listing, log


@dataclass(frozen=True)
class Imported:
    folder: Path
    hosts: int
    seconds: float
    """The length of the whole scenario."""
    summary: list[str]
    """What was read, changed and left out."""
    contacts: int | None = None
    """None for a map, and so is `link_seconds`."""
    link_seconds: float | None = None


def check_free(out: Path) -> None:
    try:
        is_taken = (out.exists() or out.is_symlink()) and (not out.is_dir() or any(out.iterdir()))
        in_the_way = next((parent for parent in out.parents if parent.is_file()), None)
    except OSError as error:
        raise InputError(f"--out: {out} cannot be used: {error.strerror}. Name another folder.") from None
    if is_taken:
        raise InputError(f"--out: {out} exists already, and raygi overwrites nothing. Name a new or empty folder.")
    if in_the_way:
        raise InputError(f"--out: {in_the_way} is a file. Name a folder.")


@contextlib.contextmanager
def building(out: Path) -> Iterator[Path]:
    check_free(out)
    # A folder that exists stays the same folder, because it may be someone's working folder.
    exists = out.is_dir()
    temporary = temporary_beside(out / "scenario.txt" if exists else out)
    try:
        temporary.mkdir()
        yield temporary
        for file in sorted(temporary.iterdir()):
            if file.stat().st_size > MAX_FILE_BYTES:
                log.warning(
                    f"{out / file.name} has more than {MAX_FILE_BYTES:,} bytes, so only The ONE itself can run it."
                    " For raygi, import a part of the data."
                )
            if exists:
                file.rename(out / file.name)
        if not exists:
            temporary.rename(out)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)


def what_was_read(sources: Sources, amount: str) -> str:
    files = Path(sources.read[0]).name if len(sources.read) == 1 else counted(len(sources.read), "file")
    skipped = f" Did not read {listing(dict.fromkeys(sources.skipped))}." if sources.skipped else ""
    return f"Read {amount} from {files}.{skipped}"


def left_out(counts: dict[str, int], noun: str) -> list[str]:
    reasons = [f"{counted(count, noun)} {reason}" for reason, count in counts.items() if count]
    return [f"Left out {'; '.join(reasons)}."] if reasons else []


def write_trace(out: Path, kind: str, links: Links, ids: Sequence[Id], summary: list[str]) -> Imported:
    """The links are joined, and start at 0."""
    seconds, link_seconds = links.seconds, float((links.end - links.start).sum()) / 1000
    if seconds < 2:
        raise InputError(f"The contacts span only {seconds:g} s, which is too short to cut in two. Check --unit.")
    step = settings.step_for(seconds)
    if step > 1:
        log.warning(f"The trace is so long that Scenario.updateInterval is {step} s, and not 1 s.")
    summary = [
        *summary,
        f"That gives {counted(len(ids), 'host')} and {counted(links.size, 'contact')} in {seconds:,.0f} s"
        f" ({_in_words(seconds)}), with {link_seconds:,.0f} link-seconds.",
        "Time now starts at 0. The hosts are numbered from 0, and hosts.csv has their original ids.",
    ]
    origin = "".join(map(settings.comment, [f"Made by raygi import {kind}.", *summary]))

    def write(folder: Path, part: str, contacts: Links, about: str) -> None:
        ending = "" if part == "scenario" else f"-{part}"
        messages = settings.MESSAGES * (1 if ending else 2)
        contacts.write(folder / f"contacts{ending}.txt")
        text = (
            f"{origin}\n{about}raygi.imported = {kind}\n"
            + settings.general(settings.scenario_name(out) + ending, contacts.seconds, step)
            + settings.standing_hosts(len(ids), f"contacts{ending}.txt")
            + settings.network(len(ids), contacts.seconds / messages)
        )
        (folder / f"{part}.txt").write_text(text, "ascii")

    with building(out) as folder:
        halves = "raygi.train = train.txt\nraygi.test = test.txt\n"
        write(folder, "scenario", links, f"# This is the whole trace. A search uses its two halves.\n{halves}")
        write(folder, "train", links.half(is_later=False), "# This is the earlier half, for training.\n")
        write(
            folder,
            "test",
            links.half(is_later=True),
            "# This is the later half, for testing.\nraygi.train = train.txt\n",
        )
        with (folder / "hosts.csv").open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([("host", "id"), *enumerate(ids)])
    summary.append(f"Wrote {out}: scenario.txt is the whole, train.txt the earlier half and test.txt the later half.")
    return Imported(out, len(ids), seconds, summary, links.size, link_seconds)


def _in_words(seconds: float) -> str:
    if seconds >= 2 * 86_400:
        return f"{seconds / 86_400:,.1f} days"
    return f"{seconds / 3600:.1f} hours" if seconds >= 7200 else f"{seconds / 60:.1f} minutes"
