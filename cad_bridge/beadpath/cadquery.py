"""Importing this module adds `Workplane.beadpath(**settings)`, which returns a job."""

from typing import Any

from cadquery import Workplane

from beadpath.api import plan
from beadpath.job import Job


def _beadpath(self: Workplane, **settings: Any) -> Job:
    """Plan this solid. The settings, the job and the errors are those of `beadpath.plan`.

    If a face is selected, its normal is the build direction.

    Example:
        >>> import cadquery as cq, beadpath.cadquery
        >>> len(cq.Workplane().box(20, 20, 4).faces(">Z").beadpath(layer_height=2).layers)
        2
    """
    return plan(self, **settings)


Workplane.beadpath = _beadpath
