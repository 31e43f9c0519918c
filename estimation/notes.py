"""What the package tells its user besides numbers: notes, errors and their remedies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

__all__ = ["DarkfigureError", "InputError", "Note", "Remedy"]


@dataclass(frozen=True)
class Remedy:
    """A change of settings that answers a note or an error.

    `patch` is a JSON merge patch over `{"roles": ..., "preparation": ..., "model": ...}`,
    for instance `{"model": {"name": "geometric"}}`.
    """

    label: str
    patch: Mapping[str, Any]


@dataclass(frozen=True)
class Note:
    """A warning, or a report of something set aside or changed. `code` is stable; `message` is for people.

    `reveals` is the smallest number of recorded people that the message gives away: 1 if it quotes a row
    or a cell. Readers who may not see so small a count get `discreet`, which says the same without it.
    """

    code: str
    message: str
    remedies: tuple[Remedy, ...] = ()
    warning: bool = False
    reveals: float = math.inf
    discreet: str = ""


class DarkfigureError(Exception):
    """The base of every error whose message is written for the user."""


class InputError(DarkfigureError, ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""

    def __init__(self, message: str, remedies: tuple[Remedy, ...] = ()) -> None:
        super().__init__(message)
        self.remedies = remedies
