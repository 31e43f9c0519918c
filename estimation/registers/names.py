"""What the names of columns suggest."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from estimation.notes import InputError
from estimation.wording import listed

ABOVE = r"(?i:>|more than|over|meer dan|mehr als|über|plus de|más de|ponad|powyżej) ?\d+"
POOLED = (
    rf"{ABOVE}|(?i:>=|≥|=>|at least|ab) ?\d+|\d+ ?(?i:x|×|times|keer|mal|fois|veces|razy)? ?"
    r"(?i:\+|plus|(?:or|and|&) (?:more|over|above|up)|(?:of|en) meer|(?:oder|und) mehr|(?:ou|et) plus|[oy] más|(?:lub|i) więcej)"
    r"(?i: times| keer| fois| veces| razy)?"
)
"""A count that stands for that many or more."""
_HINTS = {
    "count": r"(\w+ )?(counts?|captures?|apprehensions?|arrests?|visits?|contacts?|times|keer|episodes|admissions)"
    r"( \w+)?|num ?claims|total sub|(n|no|num|number)( of)? (records|events|reports|stays|claims)",
    "weight": r"f|fk|fx|n|freq|frequenc(y|ies)|frequentie|weights?|personen|((n|no|number)( of)? )?(people|persons|individuals|cases)",
    "exposure": r"exposure|(time|days|years) (at )?risk",
    "id": r"(\w+ )*(id|identifier|bsn|ssn|uuid|pseudonym)|(person|client|patient|case|subject|customer)( ?(id|no|nr|number|code|key))?"
    r"|((first|last|full|family) )?name|surname|naam|e ?mail",
    "date": r"(\w+ )*(date|datum|dob|day|timestamp|datetime)( \w+)*|\w+(date|datum)|born|from|to|start|end",
    "person": r"id|identifier|bsn|ssn|.*(name|naam|mail|person|client|patient|case|subject|customer).*",
    "birth": r".*(birth|born|dob|geboorte).*",
}


def key(text: str) -> str:
    """Text without the differences of case, spacing and Unicode form that people do not mean."""
    return " ".join(unicodedata.normalize("NFKC", text).split()).casefold()


def suggests(name: str, role: str) -> bool:
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    return re.fullmatch(_HINTS[role], key(words)) is not None


def find(name: str, columns: Iterable[str]) -> str:
    """The column that a user means by a name."""
    columns = list(columns)
    if name in columns:
        return name
    known = {key(column).replace("_", " "): column for column in columns}
    wanted = key(name).replace("_", " ")
    if wanted in known:
        return known[wanted]
    near = difflib.get_close_matches(wanted, known, 1)
    choices = (
        f"Use one of {listed(columns, 'or', 20)}." if columns else "The data has no further columns: leave it out."
    )
    raise InputError(f"There is no column “{name[:80]}”. " + (f"Did you mean “{known[near[0]]}”?" if near else choices))
