"""Help with a name that is not known."""

import difflib
from collections.abc import Iterable

MOST_LISTED = 12
MOST_QUOTED_CHARACTERS = 80


def quoted(text: str) -> str:
    """The user's text for a message: short, and on one line."""
    shown = text if len(text) <= MOST_QUOTED_CHARACTERS else text[:MOST_QUOTED_CHARACTERS] + "…"
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown) + '"'


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence with the nearest valid name or, if none is near, the choices."""
    choices = list(valid)
    by_folded = {choice.casefold(): choice for choice in choices}
    if nearest := difflib.get_close_matches(name.casefold()[:MOST_QUOTED_CHARACTERS], by_folded, n=1):
        return f"Did you mean {quoted(by_folded[nearest[0]])}?"
    if not choices:
        return "There is none to choose from."
    more = ", …" if len(choices) > MOST_LISTED else ""
    return f"Choose from {', '.join(map(quoted, choices[:MOST_LISTED]))}{more}."
