"""The places where a bead that no chain reached lies beside another, and could hang on it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry import polylines, rays
from beadpath_core.geometry.arrays import Flags, counted, left_of, norms, unit
from beadpath_core.geometry.spots import dot, heading, leftwards, points_of, spots_of
from beadpath_core.paths import seams
from beadpath_core.paths.model import Bead, Kind, Sizes

CUT = 0.3
"""Beads left out to each side of a detour. More would open a pocket behind it."""
_SAMPLES = 16
_BEST_OF_A_PAIR = 6
_SQUARE = 0.85
_SLACK = 0.4  # beads, as are the next three
_LONGEST_LEG = 3.0
_TIP_REACH = 1.0
_TIP_SWING = 0.65


class Way(IntEnum):
    """How a guest is reached. Each needs fewer moves than the next, and folds pick a host last."""

    TIP = 0
    """The legs of its V swing over to the host."""
    BEYOND = 1
    """The link to its host runs on to it."""
    BESIDE = 2
    """By two links of its own."""
    CROWDED = 3
    """The same, closer to another detour than is good, which still beats a new start."""
    FOLD = 4
    """A centre bead, out and back."""


class Contact(NamedTuple):
    """Better ones sort first."""

    way: Way
    cost: float
    guest: int
    host: int
    guest_station: float
    host_station: float
    legs: tuple[float, float] = (0.0, 0.0)
    """Of a V: the one after its tip and the one before, or 0 where the loop itself runs on."""


def bend(bead: Bead, station: float, width: float) -> float:
    """0 where a bead runs straight, 0.3 at a right angle and 1 where it doubles back."""
    behind, ahead, spanned = station - 0.6 * width, station + 0.6 * width, 1.2 * width
    if bead.kind is Kind.LOOP:
        behind, ahead = behind % bead.length, ahead % bead.length
    else:
        behind, ahead = max(behind, 0), min(ahead, bead.length)
        spanned = max(ahead - behind, 1e-9)
    return 1 - abs(bead.point_at(ahead) - bead.point_at(behind)) / spanned


class Neighbours:
    """An island's chains, and after them its guests. Arrays run through the points of all."""

    def __init__(self, beads: list[Bead], chains: int, sizes: Sizes) -> None:
        self._beads, self._sizes = beads, sizes
        self._targets = rays.Targets.of([bead.points for bead in beads], sizes.width)
        self._firsts, self._points = self._targets.firsts, self._targets.points
        self._run = polylines.stations(self._points)
        self._along = self._run - self._run[self._firsts[self._targets.line]]
        self._widths = np.concatenate([bead.widths for bead in beads])
        self._is_fold = np.array([bead.kind is Kind.CENTRE for bead in beads])
        self._loops = [k for k in range(chains, len(beads)) if beads[k].kind is Kind.LOOP]

    def contacts(self, share: float) -> list[Contact]:
        """All but those beyond others. Links prefer the place at this share of a loop."""
        if not self._loops:
            return self._of_folds()
        is_joint = np.zeros(len(self._points), bool)
        for k, bead in enumerate(self._beads):
            if not self._is_fold[k]:
                seams.mark_joints(
                    bead.points,
                    bead.along,
                    self._sizes.width,
                    is_joint[self._firsts[k] : self._firsts[k + 1] - 1],
                )
        changes = np.abs(self._widths[1:] - self._widths[:-1]) > 0.15 * self._sizes.width
        is_joint[np.delete(np.arange(len(is_joint)), self._firsts[1:] - 1)[1:][changes]] = True
        return [*self._of_tips(is_joint), *self._of_loops(is_joint, share), *self._of_folds()]

    def beyond(self, host: int, station: float, direction: complex) -> Contact | None:
        """The loop that a link would meet next, if it ran on across its guest."""
        bead = self._beads[host]
        here = bead.point_at(station)
        hits = self._targets.hit(points_of(here, direction).reshape(1, 4), 2 * self._sizes.widest)
        distance, guest, point = hits.distance.item(), hits.line.item(), hits.point.item()
        loop = self._beads[guest]
        if hits.squareness[0] <= _SQUARE or loop.kind is not Kind.LOOP:
            return None
        spacing = (bead.widths[bead.segment_at(station)] + self._widths[point - guest]) / 2
        if distance >= spacing + _SLACK * self._sizes.width:
            return None
        entry = self._along[point] + abs(
            here + direction * distance - complex(*self._points[point])
        )
        return Contact(Way.BEYOND, 0.0, guest, host, float(entry), station)

    def _of_loops(self, is_joint: Flags, share: float) -> list[Contact]:
        width, line, loops = self._sizes.width, self._targets.line, np.array(self._loops)
        lengths = self._along[self._firsts[1:] - 1]
        counts = (lengths[loops] / (4 * width)).astype(np.int64).clip(_SAMPLES, 20 * _SAMPLES)
        owner, step = counted(counts)
        is_loop = np.zeros(len(lengths), bool)
        is_loop[loops] = True
        joints = (is_joint & is_loop[line]).nonzero()[0]
        guest = np.concatenate([loops[owner], line[joints]])
        length, start = lengths[guest], self._run[self._firsts[guest]]
        spread = (share + (step + 0.5) / counts[owner]) % 1 * length[: len(owner)]
        at = np.concatenate([spread, self._along[joints]])
        behind, here, ahead = (
            polylines.points_at(self._points, self._run, start + (at + offset) % length)
            for offset in (-0.5 * width, 0, 0.5 * width)
        )
        cost = (at / length - share) % 1 + 20 * (1 - norms(ahead - behind) / width)
        cost[: len(owner)] += 1.5  # where a bead starts a new move anyway, it saves one
        own = self._widths[polylines.segments_at(self._run, start + at + 1e-7) - guest]
        aside = left_of(unit(ahead - behind))
        fan = np.concatenate([here, aside, here, -aside], axis=1).reshape(-1, 4)
        hits, place = self._targets.hit(fan, 2 * self._sizes.widest), np.arange(len(fan)) // 2
        beside = (
            hits.distance < (own[place] + self._widths[hits.point - hits.line]) / 2 + _SLACK * width
        )
        beside &= (
            (hits.squareness > _SQUARE) & (hits.line != guest[place]) & ~self._is_fold[hits.line]
        )
        rows = beside.nonzero()[0]
        place, corner, host = place[rows], hits.point[rows], hits.line[rows]
        met = fan[rows, :2] + fan[rows, 2:] * hits.distance[rows, None]
        past = norms(met - self._points[corner])
        near_joint = is_joint[corner] & (past < CUT * width)
        near_joint |= is_joint[corner + 1] & (
            self._run[corner + 1] - self._run[corner] - past < CUT * width
        )
        cost, pairs = cost[place] - near_joint, guest[place] * len(lengths) + host
        order = np.lexsort((cost, pairs))
        order = order[
            np.arange(len(order)) - pairs[order].searchsorted(pairs[order]) < _BEST_OF_A_PAIR
        ]
        columns = (
            each[order]
            for each in (cost, guest[place], host, at[place], self._along[corner] + past)
        )
        return [
            Contact(Way.BESIDE, *row) for row in zip(*(c.tolist() for c in columns), strict=True)
        ]

    def _of_tips(self, is_joint: Flags) -> list[Contact]:
        width, joints = self._sizes.width, is_joint.nonzero()[0]
        spots, contacts = spots_of(self._points)[joints], []
        for guest in self._loops:
            loop = self._beads[guest]
            for k, legs, way in _vees(loop, width):
                tip = loop.vertex(k)
                for joint in joints[np.abs(spots - tip) < _TIP_REACH * width].tolist():
                    host, step = self._targets.line.item(joint), complex(*self._points[joint]) - tip
                    swing = abs(leftwards(way, step))
                    if host != guest and swing < _TIP_SWING * width:
                        stations = loop.along.item(k), self._along.item(joint)
                        cost = swing - dot(way, step) / 4 + width * (0 in legs)
                        contacts.append(Contact(Way.TIP, cost, guest, host, *stations, legs))
        return contacts

    def _of_folds(self) -> list[Contact]:
        beads, width, folds = self._beads, self._sizes.width, self._is_fold.nonzero()[0].tolist()
        if not folds:
            return []
        ends = [beads[k].vertex(end) for k in folds for end in (0, -1)]
        middles = [beads[k].point_at(beads[k].length / 2) for k in folds]
        which, hosts, corner, share = self._targets.near(points_of(*ends), 1.5 * width)
        stations = self._along[corner] * (1 - share) + self._along[corner + 1] * share
        contacts = []
        for end, host, station in zip(
            which.tolist(), hosts.tolist(), stations.tolist(), strict=True
        ):
            if self._is_fold[host]:
                continue
            guest, link = folds[end // 2], ends[end] - beads[host].point_at(station)
            # Best is a corner that the bead leads straight away from.
            outwards = dot(heading(middles[end // 2] - ends[end]), heading(link))
            cost = abs(link) / width - outwards - 4 * bend(beads[host], station, width)
            contacts.append(
                Contact(Way.FOLD, cost, guest, host, beads[guest].length * (end % 2), station)
            )
        return contacts


def _vees(loop: Bead, width: float) -> list[tuple[int, tuple[float, float], complex]]:
    """Each tip with a short, straight, narrow leg: its vertex, its legs and its direction."""
    spots, found = spots_of(loop.points), []
    steps = spots[1:] - spots[:-1]
    turns = np.abs(np.angle(steps * np.concatenate([steps[-1:], steps[:-1]]).conj()))
    if loop.depth == 0 or turns.max() < 1.7:
        return []
    corners, widest = (turns > 1e-3).nonzero()[0], loop.widths.max()
    stations = loop.along[corners].tolist()
    stations = [stations[-1] - loop.length, *stations, stations[0] + loop.length]
    for k in (turns[corners] > 1.7).nonzero()[0].tolist():
        vertex, sides = (
            corners.item(k),
            (stations[k + 2] - stations[k + 1], stations[k + 1] - stations[k]),
        )
        after, before = (
            side * (0.7 < side / width < _LONGEST_LEG and loop.widths[segment] < 0.95 * widest)
            for side, segment in zip(sides, (vertex, vertex - 1), strict=True)
        )
        if after or before:
            way = heading(heading(steps.item(vertex - 1)) - heading(steps.item(vertex)))
            found.append((vertex, (after, before), way))
    return found
