"""What passes between Beadpath and the OpenCascade process."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Request:
    """A file to mesh, so that the scaled part's triangles lie within `error` mm of it."""

    kind: str
    data: bytes
    units: str | None
    scale: float
    error: float


@dataclass(frozen=True)
class MeshedBody:
    """A binary STL round `origin`, since single precision is too coarse far from it."""

    name: str
    stl: bytes
    origin: tuple[float, float, float]
    volume: float


@dataclass(frozen=True)
class Meshed:
    """A file's bodies, and the factor that takes their numbers to the scaled part's mm."""

    unit: str
    factor: float
    bodies: list[MeshedBody]
    loose_faces: int
