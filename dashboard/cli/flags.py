"""Errors and notes name the settings that answer them. Here each gets its flag."""

import shlex
from collections.abc import Iterable, Sequence

from estimation.notes import Note


def with_flags(message: str, settings: Sequence[str]) -> str:
    if not settings:
        return message
    return f"{message.removesuffix('.')} ({', '.join(map(_flag, settings))})."


def notes_as_json(notes: Iterable[Note]) -> list[dict[str, object]]:
    return [
        {"code": note.code, "message": with_flags(note.message, note.settings), "warning": note.warning}
        for note in notes
    ]


def _flag(setting: str) -> str:
    if setting.startswith("checks."):
        check, _, choice = setting.removeprefix("checks.").rpartition(".")
        return f"--{choice} {shlex.quote(check)}"
    if setting == "day_first":
        return "--day-first or --month-first"
    return "--" + setting.replace("_", "-")
