"""Verdicts for GitHub Actions: annotations on the author's file, and the job's summary."""

import os
import re
from contextlib import suppress
from pathlib import Path

from seirdocs.api.verdicts import Claim, Verdicts
from seirdocs.cli import terminal
from seirdocs.errors import InputError, Place

_LEVELS = {"refuted": "error", "corrected": "error", "repaired": "warning", "open": "notice"}
_IN_MESSAGE = {"%": "%25", "\r": "%0D", "\n": "%0A"}
_IN_PROPERTY = _IN_MESSAGE | {":": "%3A", ",": "%2C"}


def report(verdicts: Verdicts) -> None:
    for claim in verdicts.claims:
        if claim.verdict in _LEVELS:
            title = f"{claim.where or claim.id}: {claim.verdict}"
            message = f"{claim.id}: {_finding(claim)}"
            terminal.write(_command(_LEVELS[claim.verdict], claim.place, title, message))
    terminal.write(verdicts.tally)
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        with suppress(OSError), open(path, "a", encoding="utf-8") as summary:
            summary.write(_summary(verdicts))


def _finding(claim: Claim) -> str:
    correct = claim.correct and f"Correct: {claim.correct.rstrip('.')}."
    return " ".join(part for part in (claim.summary, correct, claim.cause) if part)


def input_annotation(error: InputError) -> str:
    return _command("error", error.place, "Bad input", str(InputError(error.cause, error.mend)))


def _command(level: str, place: Place | None, title: str, message: str) -> str:
    where = {"file": _relative(place.file), "line": place.line} if place else {}
    properties = ",".join(
        f"{key}={str(value).translate(str.maketrans(_IN_PROPERTY))}"
        for key, value in {**where, "title": title}.items()
        if value
    )
    return f"::{level} {properties}::{message.translate(str.maketrans(_IN_MESSAGE))}"


def _relative(file: str) -> str:
    path = Path(file)
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def _summary(verdicts: Verdicts) -> str:
    rows = [
        f"| {claim.verdict} | {_text(claim.where or claim.id)} | {_text(_finding(claim))} |\n"
        for claim in verdicts.claims
        if claim.verdict in _LEVELS
    ]
    table = "| Verdict | Where | Finding |\n|---|---|---|\n" + "".join(rows) if rows else ""
    return f"## {_text(verdicts.title)}\n\n{verdicts.tally}\n\n{table}\n"


def _text(words: str) -> str:
    return re.sub(r"[^\w\s.,;'=+/()-]|_", lambda m: f"&#{ord(m[0])};", " ".join(words.split()))
