"""What every post is given, and what it gives back."""

from dataclasses import dataclass, field

from beadpath_core.findings import Finding
from beadpath_core.locations.model import Track
from beadpath_core.settings.model import Settings


@dataclass(frozen=True, eq=False)
class Operation:
    """One path, with its place in the job."""

    build: int
    layer: int
    path: int
    track: Track


@dataclass(frozen=True, eq=False)
class LayerRun:
    """One layer's paths, and the wait after them."""

    build: int
    number: int
    count: int
    """From 1, through all builds: what a resume names."""
    z: float
    wait: float
    operations: list[Operation]


@dataclass(frozen=True, eq=False)
class Program:
    """All that is to be written. Layers without a path are left out."""

    part_name: str
    settings: Settings
    layers: list[LayerRun]

    @property
    def operations(self) -> list[Operation]:
        """Every path, in order."""
        return [operation for layer in self.layers for operation in layer.operations]


@dataclass
class Written:
    """Files by name, and what the post has to say about them."""

    files: dict[str, bytes] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
