"""Importing this module adds `Workplane.beadpath(**settings)`, which returns a job."""

from typing import Any

from cadquery import Workplane

from beadpath.api import plan
from beadpath.job import Job


def _beadpath(self: Workplane, **settings: Any) -> Job:
    """Plan this solid, as `beadpath.plan` does. A selected face's normal is the build direction."""
    return plan(self, **settings)


Workplane.beadpath = _beadpath
