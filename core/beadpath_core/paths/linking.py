"""Chains of beads: from where one ends, a link at about 45 degrees leads on to the next."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry import rays
from beadpath_core.geometry.spots import dot, heading, points_of
from beadpath_core.paths import seams
from beadpath_core.paths.model import Bead, Kind, Sizes

_FAN = np.exp(1j * np.radians([45, -45, 58, -58, 32, -32, 72, -72, 0, 88, -88, 110, -110])).tolist()
_LONGEST = 2.3  # beads, as are the next three
_TO_AN_END = 1.7
_SLACK = 0.45
_SNAP = 0.6


class _Link(NamedTuple):
    target: int
    station: float
    forwards: bool


class Linker:
    """Hands out an island's beads, each once, in chains."""

    def __init__(
        self, beads: list[Bead], contour: rays.Targets, sizes: Sizes, overlap: float
    ) -> None:
        self.unused = dict(enumerate(beads))
        self._beads, self._contour, self._sizes, self._overlap = beads, contour, sizes, overlap
        self._targets = rays.Targets.of([bead.points for bead in beads], sizes.width)
        self._open = [k for k, bead in enumerate(beads) if bead.kind in (Kind.CENTRE, Kind.RUN)]
        self._tips = np.array([beads[k].vertex(end) for k in self._open for end in (0, -1)])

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

    def _best_link(self, last: Bead, *, clockwise: bool) -> _Link | None:
        here = last.vertex(-1)
        closed = last.kind is Kind.LOOP and abs(here - last.vertex(0)) < 1e-6
        ahead = last.direction_at(0 if closed else last.length)
        for link in chain(
            self._to_ends(here, ahead), self._to_loops(last, ahead, clockwise=clockwise)
        ):
            if not self._contour.parts(here, self._beads[link.target].point_at(link.station)):
                return link
        return None

    def _hits(self, here: complex, directions: list[complex]) -> rays.Hits:
        fan = points_of(*(spot for direction in directions for spot in (here, direction)))
        return self._targets.hit(fan.reshape(-1, 4), _LONGEST * self._sizes.width)

    def _to_ends(self, here: complex, ahead: complex) -> Iterator[_Link]:
        """To open beads that can be entered from here without doubling back, nearest first."""
        if not self._open:
            return
        width, away = self._sizes.width, np.abs(self._tips - here)
        for tip in sorted((away < _TO_AN_END * width).nonzero()[0].tolist(), key=away.item):
            index, first = self._open[tip // 2], tip % 2 == 0
            if (bead := self.unused.get(index)) is None:
                continue
            end = bead.vertex(0 if first else -1)
            link, inwards = heading(end - here), heading(bead.vertex(1 if first else -2) - end)
            is_smooth = min(dot(link, inwards), dot(link, ahead)) > -0.5
            if is_smooth and self._hits(here, [link]).distance[0] > away[tip] - 0.3 * width:
                yield _Link(index, 0.0 if first else bead.length, first)

    def _to_loops(self, last: Bead, ahead: complex, *, clockwise: bool) -> Iterator[_Link]:
        """To the loops beside here, in the order of the fan."""
        here, width, fan = last.vertex(-1), self._sizes.width, [ahead * turn for turn in _FAN]
        wrong_way = []
        columns = (column.tolist() for column in self._hits(here, fan))
        for direction, distance, squareness, index, point in zip(fan, *columns, strict=True):
            loop = self.unused.get(index)
            if not squareness or loop is None or loop.kind is not Kind.LOOP:
                continue
            segment = point - self._targets.firsts.item(index)
            spacing = (max(last.widths[-1], width) + loop.widths[segment]) / 2 + _SLACK * width
            if distance * squareness > spacing:
                continue
            corner = loop.vertex(segment)
            station = loop.along.item(segment) + abs(here + direction * distance - corner)
            station = seams.on_joint(loop, station, width, _SNAP * width)
            wanted = (loop.signed_area < 0) == clockwise
            lean = dot(heading(loop.vertex(segment + 1) - corner), direction + ahead / 2)
            link = _Link(index, station, wanted if abs(lean) < 0.3 else lean > 0)
            # Only an open bead can be left to either side, and so choose the way round.
            if link.forwards != wanted and last.kind is not Kind.LOOP:
                wrong_way.append(link)
            else:
                yield link
        yield from wrong_way
