"""A part as the readers hand it over: in millimetres, scaled, in its CAD coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beadpath_core.findings import Finding
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, Ints, box_of, cross, dots
from beadpath_core.geometry.frames import moved
from beadpath_core.geometry.rings import NO_RINGS, Rings


@dataclass(frozen=True, eq=False)
class Body:
    """Closed shells of triangles, anticlockwise from outside."""

    name: str
    vertices: Floats
    triangles: Ints
    is_hidden: bool = False
    """Whether its file marks it as no part of the model. It is built only if it is named."""

    @cached_property
    def volume(self) -> float:
        """Negative when the triangles face inwards."""
        a, b, c = (self.vertices - self.vertices[0]).take(self.triangles.T, axis=0)
        return float(dots(a, cross(b, c)).sum() / 6)

    @property
    def box(self) -> Floats:
        """(2, 3): the lowest and the highest corner."""
        return box_of(self.vertices)

    def moved(self, transform: Floats) -> "Body":
        """The body taken through a rigid 4 x 4 transform."""
        return Body(self.name, moved(transform, self.vertices), self.triangles)


def joined(bodies: Sequence[Body]) -> Body:
    """All triangles as one body, with no vertex shared between the given ones."""
    firsts = np.cumsum([0, *(len(body.vertices) for body in bodies)])
    return Body(
        "",
        np.concatenate([body.vertices for body in bodies]),
        np.concatenate([b.triangles + first for b, first in zip(bodies, firsts, strict=False)]),
    )


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The meshes that the cell's settings name: the head, and fixtures in the work object."""

    head: Body | None = None
    fixtures: Body | None = None


@dataclass(frozen=True, eq=False)
class Section:
    """What one plane holds: an area to fill, and open curves that are single beads."""

    rings: Rings = NO_RINGS
    curves: tuple[Floats, ...] = ()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Section, (self.rings, self.curves)

    @cached_property
    def area(self) -> Area:
        """The rings as shapely polygons."""
        return self.rings.as_area()

    @cached_property
    def size(self) -> float:
        """The area that the rings enclose, in mm2."""
        return self.rings.size

    @property
    def points(self) -> Floats:
        """Every vertex."""
        return np.concatenate([self.rings.points, *self.curves])


@dataclass(frozen=True, eq=False)
class Part:
    """Bodies, or else a drawing's profile."""

    name: str
    unit: str
    """The unit in which the file's numbers were taken."""
    bodies: tuple[Body, ...] = ()
    profile: Section | None = None
    error_mm: float = 0.0
    """How far triangles or chords may lie from the CAD shape."""
    findings: tuple[Finding, ...] = ()
    volume_mm3: float = 0.0
    """Of all bodies: exact for a CAD solid."""
