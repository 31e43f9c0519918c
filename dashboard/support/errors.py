"""What a user is told of an error."""

import logging
import traceback

from estimation.notes import DarkfigureError

FAULT = "Something went wrong in darkfigure itself, and nothing was changed. The server's log says where."


def explain(error: Exception) -> str:
    """A fault of ours is logged by its place alone, as its text may quote a record."""
    if isinstance(error, DarkfigureError):
        return str(error)
    place = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("darkfigure").error("%s\n%s", type(error).__name__, place)
    return FAULT
