"""Taking in the beads that no chain reached, each as a detour from the bead beside it.

A detour leaves its host by one link and returns by another. The stretch of bead between the two
is left out, so they add next to no metal. An outer bead is never the one that is cut.
"""

import heapq
from collections import defaultdict
from itertools import pairwise

from beadpath_core.geometry import rays
from beadpath_core.geometry.spots import dot, heading, leftwards, points_of
from beadpath_core.paths import folding
from beadpath_core.paths.contacts import CUT, Contact, Neighbours, Way, bend
from beadpath_core.paths.model import Bead, Kind, Sizes, chained

_CORNER_CUT = 0.6  # beads
# Beads from the next detour.
_APART = {Way.TIP: 0.7, Way.BEYOND: 1.6, Way.BESIDE: 1.6, Way.CROWDED: 0.7, Way.FOLD: 0.2}


class Splicer:
    """Hangs loops and folded centre beads on an island's chains."""

    def __init__(
        self, chains: list[Bead], guests: list[Bead], contour: rays.Targets, sizes: Sizes
    ) -> None:
        self._beads, self._contour, self._sizes = [*chains, *guests], contour, sizes
        self._chains = len(chains)
        self._entry: dict[int, Contact] = {}
        self._on: dict[int, list[Contact]] = defaultdict(list)
        self._beyond: dict[int, int] = {}

    def paths(self, share: float) -> tuple[list[Bead], list[Bead]]:
        """The chains with their detours, and the guests that lie beside none of them.

        Detours prefer the place at this share of a loop, so they move as the seam does.
        """
        self._choose(share)
        left = [
            bead for k, bead in enumerate(self._beads) if k >= self._chains and k not in self._entry
        ]
        done: dict[int, Bead] = {}
        for index in [*reversed(self._entry), *range(self._chains)]:
            done[index] = self._with_detours(index, done)
        return [done[index] for index in range(self._chains)], left

    def _choose(self, share: float) -> None:
        """Grow a tree of detours from the chains, the best contact first."""
        beads, neighbours = self._beads, Neighbours(self._beads, self._chains, self._sizes)
        offers = defaultdict(list)
        best_fold: dict[int, Contact] = {}
        for contact in neighbours.contacts(share):
            offers[contact.host].append(contact)
            if contact.way is Way.FOLD:
                best_fold[contact.guest] = min(contact, best_fold.get(contact.guest, contact))
        used: dict[int, list[complex]] = defaultdict(list)
        reserved: dict[int, list[complex]] = defaultdict(list)
        for contact in best_fold.values():
            reserved[contact.host].append(beads[contact.host].point_at(contact.host_station))
        queue = sorted(contact for chain in range(self._chains) for contact in offers[chain])
        while queue:
            way, _, guest, host, guest_station, host_station, legs = contact = heapq.heappop(queue)
            if guest in self._entry:
                continue
            point, entry = beads[host].point_at(host_station), beads[guest].point_at(guest_station)
            taken = [] if way is Way.BEYOND else used[host]
            if way < Way.CROWDED:
                taken = taken + reserved[host] + reserved[guest]
            apart = _APART[way] * self._sizes.width
            if any(abs(other - point) < apart for other in taken):
                if way is Way.BESIDE:
                    heapq.heappush(queue, contact._replace(way=Way.CROWDED))
                continue
            if self._contour.parts(entry, point):
                continue
            self._entry[guest] = contact
            if way is Way.BEYOND:
                self._beyond[host] = guest
            else:
                self._on[host].append(contact)
            used[host].append(point)
            if way in (Way.BEYOND, Way.BESIDE):
                used[guest].append(point)
                onward = neighbours.beyond(guest, guest_station, heading(entry - point))
                offers[guest] += [onward] if onward and beads[guest].depth else []
            for offer in offers[guest]:
                # The legs of a V that has swung over are no longer where they were.
                ahead = (offer.host_station - guest_station) % beads[guest].length
                is_gone = (
                    way is Way.TIP
                    and not legs[0] - 1e-6 < ahead < beads[guest].length - legs[1] + 1e-6
                )
                if offer.guest not in self._entry and not is_gone:
                    heapq.heappush(queue, offer)

    def _with_detours(self, index: int, done: dict[int, Bead]) -> Bead:
        """A bead from its entry, with all that hangs on it."""
        host, entry = self._beads[index], self._entry.get(index)
        if entry and entry.way is Way.FOLD:
            return host.reversed() if entry.guest_station else host
        shift = entry.guest_station if entry else 0.0
        host = host.starting_at(shift)
        reached, end = (entry.legs[0], host.length - entry.legs[1]) if entry else (0.0, host.length)
        stops = sorted(
            (c.host_station - shift + host.length * (c.host_station < shift), c)
            for c in self._on[index]
        )
        if not stops and end - reached == host.length:
            return host
        pieces = []
        for number, (station, contact) in enumerate(stops):
            following = stops[number + 1][0] if number + 1 < len(stops) else 2 * end - station
            room = max(min(station - reached, (following - station) / 2), 0.0)
            cut, detour = self._detour(host, station, room, contact, done)
            pieces += [host.between(reached, max(station - cut, reached)), *detour]
            reached = station + cut
        return chained([*pieces, host.between(min(reached, end), end)], self._sizes.narrowest)

    def _detour(
        self, host: Bead, station: float, room: float, contact: Contact, done: dict[int, Bead]
    ) -> tuple[float, list[Bead]]:
        """How much of the host is left out to each side, and what is laid instead."""
        if contact.way is Way.FOLD:
            return self._fold(host, station, room, done.pop(contact.guest))
        onward, guest = host.direction_at(station), done.pop(contact.guest)
        if contact.way is Way.TIP:
            return 0.0, self._swung(host.point_at(station), guest, contact)
        is_surface, cut = bool(host.outer[host.segment_at(station)]), CUT * self._sizes.width
        index, crossed = contact.guest, []
        while index in self._beyond:  # the way in crosses these, and the way out takes them along
            crossed.append(_opened(_along(guest, onward), cut))
            index = self._beyond[index]
            guest = done.pop(index)
        guest = _along(guest, onward)
        if not is_surface:
            return min(cut, room), [guest, *crossed[::-1]]
        if crossed:
            return 0.0, [guest, *crossed[::-1]]
        if guest.outer[0]:  # a wall of two beads: one of them has to give a little
            return min(cut / 2, room), [guest]
        return 0.0, [_opened(guest, cut)]

    def _swung(self, point: complex, guest: Bead, contact: Contact) -> list[Bead]:
        """A loop that lacks the legs of one tip, with new ones to a point."""
        loop, links = self._beads[contact.guest], []
        for leg, sign in zip(contact.legs, (1, -1), strict=True):
            stations = [
                (contact.guest_station + sign * leg * share) % loop.length for share in (0.25, 0.75)
            ]
            width = sum(loop.widths[loop.segment_at(at)] for at in stations) / 2
            ends = (point, guest.vertex(0)) if sign > 0 else (guest.vertex(-1), point)
            links.append(
                Bead.even(points_of(*ends), width if leg else self._sizes.narrowest, Kind.RUN)
            )
        return [links[0], guest, links[1]]

    def _fold(
        self, host: Bead, station: float, room: float, guest: Bead
    ) -> tuple[float, list[Bead]]:
        sizes, segment = self._sizes, host.segment_at(station)
        cut = _CORNER_CUT if bend(host, station, sizes.width) > 0.2 else CUT
        cut = 0.0 if host.outer[segment] and guest.depth else min(cut * sizes.width, room)
        leave, rejoin = host.point_at(station - cut), host.point_at(station + cut)
        legs = folding.hairpin(guest, sizes)
        if leftwards(legs.vertex(len(legs.points) // 2) - leave, rejoin - leave) < 0:
            legs = legs.reversed()
        legs = folding.from_links(legs, leave, rejoin, sizes)
        links = abs(legs.vertex(0) - leave) + abs(rejoin - legs.vertex(-1))
        owed = 2 * cut * host.widths[segment] + guest.metal - legs.metal
        width = min(max(owed / max(links, 1e-9), sizes.narrowest), sizes.widest)
        out = Bead.even(points_of(leave, legs.vertex(0)), width, Kind.RUN)
        back = Bead.even(points_of(legs.vertex(-1), rejoin), width, Kind.RUN)
        if guest.depth == 0 and self._grazes_contour([out, legs, back]):
            # No room beside it: back along itself, with the least metal.
            return 0.0, [guest, Bead.even(guest.points[::-1], sizes.narrowest, Kind.RUN)]
        return cut, [out, legs, back]

    def _grazes_contour(self, pieces: list[Bead]) -> bool:
        clearance = 0.2 * self._sizes.narrowest
        spots = [spot for piece in pieces for spot in piece.spots.tolist()]
        return any(self._contour.is_near(*ends, clearance) for ends in pairwise(spots))


def _along(loop: Bead, direction: complex) -> Bead:
    """A loop, turned so that it passes its start in a direction."""
    passing = loop.direction_at(0) + loop.direction_at(loop.length)
    return loop.reversed() if dot(passing, direction) < 0 else loop


def _opened(loop: Bead, cut: float) -> Bead:
    """A loop without a stretch to each side of its start."""
    cut = min(cut, loop.length / 4)
    return loop.between(cut, loop.length - cut)
