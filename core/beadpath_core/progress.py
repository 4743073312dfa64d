"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, int, int], object]
"""Called with the stage, the steps done and the steps in all. It may raise to stop the work."""


def silent(stage: str, done: int, total: int) -> None:
    """Report to nobody."""
