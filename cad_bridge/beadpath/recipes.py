"""What each build was made from, and how that becomes a source of layers again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from beadpath.readers import source as reading
from beadpath.readers.source import Source
from beadpath_core.job.flat import FlatLayering
from beadpath_core.job.model import Layering
from beadpath_core.part import placement
from beadpath_core.part.model import Part
from beadpath_core.progress import Progress
from beadpath_core.settings import loading
from beadpath_core.settings.model import SHAPE_KEYS, Settings


@dataclass(frozen=True, eq=False)
class Recipe:
    """One build's files by their role, and the settings in which it differs from the job."""

    sources: Mapping[str, Source]
    changes: Mapping[str, Any] = field(default_factory=dict)

    def settings(self, of_job: Settings) -> Settings:
        """The settings of this build."""
        return loading.changed(of_job, self.changes) if self.changes else of_job


def shape_of(settings: Settings) -> tuple[object, ...]:
    """All the settings that decide what is built, and where."""
    return tuple(getattr(settings, key) for key in SHAPE_KEYS)


class Reader:
    """Reads each file once, until the settings ask for it in another way."""

    def __init__(self) -> None:
        self._parts: dict[Source, tuple[object, Part]] = {}
        self._layerings: dict[Recipe, tuple[object, Layering]] = {}

    def part(self, source: Source, settings: Settings, progress: Progress) -> Part:
        """A file's part."""
        key, part = self._parts.get(source, (None, None))
        if (
            part is None
            or key != reading.reading_settings(settings)
            or part.error_mm > reading.chord_error(settings)
        ):
            part = reading.read(source, settings, progress)
            self._parts[source] = reading.reading_settings(settings), part
        return part

    def layering(
        self, recipes: Sequence[Recipe], index: int, of_job: Settings, progress: Progress
    ) -> Layering:
        """The source of one build's layers. Every build is placed as the first one is."""
        recipe, key = recipes[index], (shape_of(of_job), reading.chord_error(of_job))
        if recipe not in self._layerings or self._layerings[recipe][0] != key:
            first, settings = recipes[0].settings(of_job), recipe.settings(of_job)
            to_work = placement.placing(
                self.part(recipes[0].sources["part"], first, progress), first
            )
            part = self.part(recipe.sources["part"], settings, progress)
            self._layerings[recipe] = key, FlatLayering(part, settings, to_work)
        return self._layerings[recipe][1]
