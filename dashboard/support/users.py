"""Who is asking."""

from dataclasses import dataclass

from estimation.notes import DarkfigureError


class Refused(DarkfigureError):
    """The user may not do this."""


@dataclass(frozen=True)
class User:
    name: str
    """Empty where nobody signs in."""
    editor: bool


LOCAL = User("", editor=True)
"""Whoever sits at the computer, where there is no sign-in."""
VISITOR = User("", editor=False)
"""Anyone at all, on a public demonstration. Sees what LOCAL has stored, and changes none of it."""
