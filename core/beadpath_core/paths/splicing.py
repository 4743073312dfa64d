"""Taking in the beads that no chain reached, each as a detour from the bead beside it.

A detour leaves its host by one link and returns by another. The stretch of bead between the two
is left out, so they add next to no metal. An outer bead is never the one that is cut.
"""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from beadpath_core.geometry import polylines, rays
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, left_of, norms, unit
from beadpath_core.paths import folding, seams
from beadpath_core.paths.model import Bead, Kind, Sizes, chained

_CUT = 0.3  # beads, to each side of a detour; more would open a pocket behind it
_CORNER_CUT = 0.6
_SAMPLES = 16
_BEST_OF_A_PAIR = 10
_APART = 1.6  # beads between two detours


@dataclass(frozen=True)
class _Contact:
    """A place where a guest lies beside a host."""

    guest: int
    host: int
    guest_station: float
    host_station: float
    point: Floats
    cost: float


def _bend(bead: Bead, station: float, width: float) -> float:
    """0 where a bead runs straight, 0.3 at a right angle and 1 where it doubles back."""
    behind, ahead, spanned = station - 0.6 * width, station + 0.6 * width, 1.2 * width
    if bead.kind is Kind.LOOP:
        behind, ahead = behind % bead.length, ahead % bead.length
    else:
        behind, ahead = max(behind, 0), min(ahead, bead.length)
        spanned = max(ahead - behind, 1e-9)
    return 1 - math.dist(bead.point_at(ahead).tolist(), bead.point_at(behind).tolist()) / spanned


class Splicer:
    """Hangs loops and folded centre beads on an island's chains."""

    def __init__(self, chains: list[Bead], guests: list[Bead], island: Area, sizes: Sizes) -> None:
        self._beads, self._island, self._sizes = [*chains, *guests], island, sizes
        self._chains = len(chains)
        self._on: dict[int, list[_Contact]] = defaultdict(list)
        self._entry: dict[int, _Contact] = {}

    def paths(self, share: float) -> tuple[list[Bead], list[Bead]]:
        """The chains with their detours, and the guests that lie beside none of them.

        Detours prefer the place at this share of a loop, so they move as the seam does.
        """
        offers = defaultdict(list)
        for contact in [*self._loop_contacts(share), *self._fold_contacts()]:
            offers[contact.host].append(contact)
        self._choose(offers)
        done: dict[int, Bead] = {}
        for index in [*reversed(self._entry), *range(self._chains)]:
            done[index] = self._with_detours(index, done)
        left = [bead for k, bead in enumerate(self._beads) if k not in done]
        return [done[index] for index in range(self._chains)], left

    def _loop_contacts(self, share: float) -> list[_Contact]:
        beads, width = self._beads, self._sizes.width
        loops = [k for k in range(self._chains, len(beads)) if beads[k].kind is Kind.LOOP]
        if not loops:
            return []
        places, owns, costs, around = [], [], [], []
        for k in loops:
            loop = beads[k]
            count = max(_SAMPLES, min(int(loop.length / (4 * width)), 20 * _SAMPLES))
            # A detour where both beads start a new move anyway saves two moves.
            is_joint = (
                np.abs(loop.widths - loop.widths.take(np.arange(-1, len(loop.widths) - 1)))
                > 0.15 * width
            )
            is_joint[seams.joints_of(loop, width)] = True
            at = np.concatenate(
                [
                    (share + (np.arange(count) + 0.5) / count) % 1 * loop.length,
                    loop.along[:-1][is_joint],
                ]
            )
            steps = (at[:, None] + np.array([-0.5 * width, 0, 0.5 * width])) % loop.length
            around.append(polylines.points_at(loop.points, loop.along, steps.ravel()))
            owns.append(loop.widths[polylines.segments_at(loop.along, at)])
            costs.append((at / loop.length - share) % 1)
            costs[-1][:count] += 1.5
            places.append(at)
        behind, here, ahead = np.concatenate(around).reshape(-1, 3, 2).swapaxes(0, 1)
        cost = np.concatenate(costs) + 20 * (1 - norms(ahead - behind) / width)
        data = [
            np.concatenate(places),
            cost,
            np.concatenate(owns),
            np.repeat(loops, list(map(len, places))),
        ]
        table = np.concatenate(
            [
                np.column_stack([here, side * left_of(unit(ahead - behind)), *data])
                for side in (1, -1)
            ]
        )
        lines = [bead.points for bead in beads]
        hits = rays.cast(lines, table[:, :2], table[:, 2:4], 2 * self._sizes.widest)
        firsts = np.cumsum([0, *(len(bead.widths) for bead in beads)])
        segment = firsts[hits.line] + hits.segment
        theirs = np.concatenate([bead.widths for bead in beads])[segment]
        hosts = np.array([bead.kind is not Kind.CENTRE for bead in beads])
        beside = (hits.distance < (table[:, 6] + theirs) / 2 + 0.4 * width) & hosts[hits.line]
        rows = np.flatnonzero(beside & (hits.squareness > 0.85) & (hits.line != table[:, 7]))
        pairs = table[rows, 7] * len(beads) + hits.line[rows]
        order = np.lexsort((table[rows, 5], pairs))
        rows = rows[order][
            np.arange(len(rows)) - np.searchsorted(pairs[order], pairs[order]) < _BEST_OF_A_PAIR
        ]
        points = table[rows, :2] + table[rows, 2:4] * hits.distance[rows, None]
        corners = np.concatenate([bead.points[:-1] for bead in beads])[segment[rows]]
        stations = np.concatenate([bead.along[:-1] for bead in beads])[segment[rows]]
        stations += norms(points - corners)
        columns = (table[rows, 7].astype(int), hits.line[rows], table[rows, 4], stations)
        return [
            _Contact(guest, host, at, station, point, cost)
            for guest, host, at, station, point, cost in zip(
                *(column.tolist() for column in columns),
                points,
                table[rows, 5].tolist(),
                strict=True,
            )
        ]

    def _fold_contacts(self) -> list[_Contact]:
        beads, width = self._beads, self._sizes.width
        folds = [k for k in range(self._chains, len(beads)) if beads[k].kind is Kind.CENTRE]
        hosts = [k for k in range(len(beads)) if k < self._chains or not self._is_fold(k)]
        if not folds or not hosts:
            return []
        lines = shapely.STRtree([shapely.linestrings(beads[k].points) for k in hosts])
        ends = np.array([beads[k].points[end] for k in folds for end in (0, -1)])
        which, found = lines.query(shapely.points(ends), "dwithin", 1.5 * width)
        stations = shapely.line_locate_point(lines.geometries[found], shapely.points(ends[which]))
        contacts = []
        for end, line, station in zip(
            which.tolist(), found.tolist(), stations.tolist(), strict=True
        ):
            guest, host = folds[end // 2], hosts[line]
            bead, point = beads[guest], beads[host].point_at(station)
            # Best is a corner that the bead leads straight away from.
            outwards = unit(bead.point_at(bead.length / 2) - ends[end]) @ unit(ends[end] - point)
            cost = float(norms(ends[end] - point) / width - outwards)
            cost -= 4 * _bend(beads[host], station, width)
            contacts.append(_Contact(guest, host, bead.length * (end % 2), station, point, cost))
        return contacts

    def _choose(self, offers: dict[int, list[_Contact]]) -> None:
        """Grow a tree of detours from the chains. Loops come first, so folds can pick a host."""
        width = self._sizes.width
        folds = [c for each in offers.values() for c in each if self._is_fold(c.guest)]
        best: dict[int, _Contact] = {}
        for contact in sorted(folds, key=lambda contact: -contact.cost):
            best[contact.guest] = contact
        reserved = defaultdict(list)
        for contact in best.values():
            reserved[contact.host].append(contact.point)
        queue: list[tuple[bool, float, int, _Contact]] = []
        count = 0

        def open_up(host: int) -> None:
            nonlocal count
            for contact in offers[host]:
                if contact.guest not in self._entry:
                    count += 1
                    heapq.heappush(
                        queue, (self._is_fold(contact.guest), contact.cost, count, contact)
                    )

        for chain in range(self._chains):
            open_up(chain)
        while queue:
            is_fold, *_, contact = heapq.heappop(queue)
            if contact.guest in self._entry:
                continue
            taken = [other.point for other in self._on[contact.host]]
            if not is_fold:
                taken += reserved[contact.host] + reserved[contact.guest]
                taken += [self._entry[contact.host].point] if contact.host in self._entry else []
            apart = (0.2 if is_fold else _APART) * width
            if taken and norms(np.array(taken) - contact.point).min() < apart:
                continue
            entry = self._beads[contact.guest].point_at(contact.guest_station)
            if self._island.covers(shapely.linestrings([entry, contact.point])):
                self._entry[contact.guest] = contact
                self._on[contact.host].append(contact)
                open_up(contact.guest)

    def _is_fold(self, index: int) -> bool:
        return self._beads[index].kind is Kind.CENTRE

    def _with_detours(self, index: int, done: dict[int, Bead]) -> Bead:
        """A bead from its entry, with all that hangs on it."""
        host, entry = self._beads[index], self._entry.get(index)
        if entry and self._is_fold(index):
            return host.reversed() if entry.guest_station else host
        shift = entry.guest_station if entry else 0.0
        host = host.starting_at(shift)
        stops = sorted(
            (c.host_station - shift + host.length * (c.host_station < shift), c.guest)
            for c in self._on[index]
        )
        pieces, reached = [], 0.0
        for number, (station, guest) in enumerate(stops):
            following = (
                stops[number + 1][0] if number + 1 < len(stops) else 2 * host.length - station
            )
            room = min(station - reached, (following - station) / 2)
            cut, detour = self._detour(host, station, max(room, 0.0), done.pop(guest), guest)
            done[guest] = self._beads[guest]
            pieces += [host.between(reached, max(station - cut, reached)), *detour]
            reached = station + cut
        return chained(
            [*pieces, host.between(min(reached, host.length), host.length)], self._sizes.narrowest
        )

    def _detour(
        self, host: Bead, station: float, room: float, guest: Bead, index: int
    ) -> tuple[float, list[Bead]]:
        """How much of the host is left out to each side, and what is laid instead."""
        sizes, segment = self._sizes, host.segment_at(station)
        is_surface = bool(host.outer[segment])
        if self._is_fold(index):
            cut = _CORNER_CUT if _bend(host, station, sizes.width) > 0.2 else _CUT
            cut = 0.0 if is_surface and guest.depth else min(cut * sizes.width, room)
            leave, rejoin = host.point_at(station - cut), host.point_at(station + cut)
            legs = folding.hairpin(guest, sizes)
            if left_of(legs.points[len(legs.points) // 2] - leave) @ (rejoin - leave) < 0:
                legs = legs.reversed()
            links = float(norms(legs.points[0] - leave) + norms(rejoin - legs.points[-1]))
            owed = 2 * cut * host.widths[segment] + guest.metal - legs.metal
            width = float(np.clip(owed / max(links, 1e-9), sizes.narrowest, sizes.widest))
            out = Bead.even(np.array([leave, legs.points[0]]), width, Kind.RUN)
            back = Bead.even(np.array([legs.points[-1], rejoin]), width, Kind.RUN)
            laid = shapely.linestrings(np.vstack([leave, legs.points, rejoin]))
            if guest.depth == 0 and self._island.boundary.distance(laid) < 0.2 * sizes.narrowest:
                return 0.0, [guest, guest.reversed()]  # no room beside it: back along itself
            return cut, [out, legs, back]
        heading = guest.direction_at(0) + guest.direction_at(guest.length)
        if heading @ host.direction_at(station) < 0:
            guest = guest.reversed()
        cut = _CUT * sizes.width
        if not is_surface:
            return min(cut, room), [guest]
        if guest.outer[0]:  # a wall of two beads: one of them has to give a little
            return min(cut / 2, room), [guest]
        cut = min(cut, guest.length / 4)
        return 0.0, [guest.between(cut, guest.length - cut)]
