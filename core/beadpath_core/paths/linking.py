"""Chains of beads: from where one ends, a link at about 45 degrees leads on to the next."""

from dataclasses import dataclass

import numpy as np
import shapely

from beadpath_core.geometry import rays
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, left_of, norms, unit
from beadpath_core.paths.model import Bead, Kind, Sizes

_FAN = np.radians([45, -45, 58, -58, 32, -32, 72, -72, 0, 88, -88, 110, -110])
_AHEAD, _ASIDE = np.cos(_FAN)[:, None], np.sin(_FAN)[:, None]
_LONGEST = 2.3  # beads, as are the next two
_TO_AN_END = 1.7
_SLACK = 0.45


@dataclass(frozen=True)
class _Option:
    rank: tuple[bool, bool, int]
    target: int
    station: float
    forwards: bool


class Linker:
    """Hands out an island's beads, each once, in chains."""

    def __init__(self, beads: list[Bead], island: Area, sizes: Sizes, overlap: float) -> None:
        self.unused = dict(enumerate(beads))
        self._beads, self._island, self._sizes, self._overlap = beads, island, sizes, overlap
        self._targets = rays.Targets([bead.points for bead in beads], _LONGEST * sizes.width)
        self._open = np.flatnonzero([bead.kind in (Kind.CENTRE, Kind.RUN) for bead in beads])
        self._tips = np.array(
            [(beads[k].points[0], beads[k].points[-1]) for k in self._open]
        ).reshape(-1, 2, 2)

    def round_loop(self, index: int, station: float, *, forwards: bool) -> list[Bead]:
        """A loop from a station, and its overlap."""
        loop = self.unused.pop(index).starting_at(station)
        loop = loop if forwards else loop.reversed()
        overlap = min(self._overlap, loop.length / 2)
        return [loop, loop.between(0, overlap)] if overlap > 1e-3 else [loop]

    def onwards(self, last: Bead, *, clockwise: bool) -> list[Bead]:
        """All the beads that can be reached, one from the other, from the end of this one."""
        pieces: list[Bead] = []
        while self.unused and (option := self._best_link(last, clockwise=clockwise)):
            if self._beads[option.target].kind is Kind.LOOP:
                pieces += self.round_loop(option.target, option.station, forwards=option.forwards)
            else:
                bead = self.unused.pop(option.target)
                pieces.append(bead if option.forwards else bead.reversed())
            last = pieces[-1]
        return pieces

    def _best_link(self, last: Bead, *, clockwise: bool) -> _Option | None:
        here, width = last.points[-1], self._sizes.width
        closed = last.kind is Kind.LOOP and bool(norms(here - last.points[0]) < 1e-6)
        heading = last.direction_at(0 if closed else last.length)
        near = self._open[(norms(self._tips - here) < _TO_AN_END * width).any(axis=1)].tolist()
        ends = self._ends_in_reach(near, here, heading)
        fan = _AHEAD * heading + _ASIDE * left_of(heading)
        targets = [self._beads[index].points[0 if first else -1] for index, first in ends]
        directions = np.vstack([fan, *(unit(target - here) for target in targets)])
        hits = self._targets.hit(here, directions)
        options = [
            _Option((False, False, k), index, 0.0 if first else self._beads[index].length, first)
            for k, ((index, first), target) in enumerate(zip(ends, targets, strict=True))
            if hits.distance[len(fan) + k] > norms(target - here) - 0.3 * width
        ]
        for k in np.flatnonzero(np.isfinite(hits.distance[: len(fan)])).tolist():
            index, segment = int(hits.line[k]), hits.segment[k]
            loop = self._beads[index]
            if loop.kind is not Kind.LOOP or index not in self.unused:
                continue
            spacing = (max(last.widths[-1], width) + loop.widths[segment]) / 2 + _SLACK * width
            if hits.distance[k] * hits.squareness[k] > spacing:
                continue
            entry = here + fan[k] * hits.distance[k]
            station = loop.along[segment] + float(norms(entry - loop.points[segment]))
            wanted = (loop.signed_area < 0) == clockwise
            lean = float(
                unit(loop.points[segment + 1] - loop.points[segment]) @ (fan[k] + heading / 2)
            )
            forwards = wanted if abs(lean) < 0.3 else lean > 0
            # Only an open bead can be left to either side, and so choose the way round.
            wrong_way = forwards != wanted and last.kind is not Kind.LOOP
            options.append(_Option((True, wrong_way, k), index, station, forwards))
        for option in sorted(options, key=lambda option: option.rank):
            entry = self._beads[option.target].point_at(option.station)
            if self._island.covers(shapely.linestrings([here, entry])):
                return option
        return None

    def _ends_in_reach(
        self, near: list[int], here: Floats, heading: Floats
    ) -> list[tuple[int, bool]]:
        """Open beads that can be entered from here without doubling back, nearest first."""
        found = []
        for index in near:
            bead = self._beads[index]
            if index not in self.unused:
                continue
            for first, end, onward in ((True, 0, 1), (False, -1, -2)):
                link = bead.points[end] - here
                inwards = unit(bead.points[onward] - bead.points[end])
                smooth = min(unit(link) @ inwards, unit(link) @ heading) > -0.5
                if norms(link) < _TO_AN_END * self._sizes.width and smooth:
                    found.append((float(norms(link)), index, first))
        return [(index, first) for _, index, first in sorted(found)]
