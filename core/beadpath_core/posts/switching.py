"""Whether a program switches its process on, and off again."""

from typing import NamedTuple

from beadpath_core.findings import Finding
from beadpath_core.settings.post import Post


class Switches(NamedTuple):
    """What a post does where the user gives no instruction."""

    are_set: bool
    """Whether its own start and off do anything."""
    remedy: str
    """The setting that makes them do so."""
    own_start: str = ""
    """A word in the user's start that shows that the post's own off belongs to it."""


def findings(post: Post, usual: Switches) -> list[Finding]:
    """An error for a start that nothing ends, and a warning where that is in doubt."""
    start, off = post.instructions.start, post.instructions.off
    starts = usual.are_set if start is None else bool(start.strip())
    stops = usual.are_set if off is None else bool(off.strip())
    may_stop = post.before_stop or post.after_stop or post.instructions.stop_linear
    if starts and not stops:
        message = "The process is switched on, and post.instructions.off does not switch it off."
        return [Finding("process-not-set" if may_stop else "process-never-off", message)]
    if starts and start and off is None and not (usual.own_start and usual.own_start in start):
        message = "post.instructions.start is your own and off is not, so the process may stay on."
    elif not starts and (start is None or off is None or not may_stop):
        message = f"No instruction switches the process: set {usual.remedy}."
    else:
        return []
    return [Finding("process-not-set", message)]
