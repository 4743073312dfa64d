"""Joining a layer's beads into as few paths as its islands allow, in a short order."""

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.paths import folding, order
from beadpath_core.paths.filling import Filled
from beadpath_core.paths.linking import Linker
from beadpath_core.paths.model import Bead, Kind, Sizes, chained
from beadpath_core.paths.seams import Seam
from beadpath_core.paths.spiral import spiralled
from beadpath_core.paths.splicing import Splicer
from beadpath_core.paths.stutter import steadied
from beadpath_core.settings.process import Process


def route(
    filled: list[Filled], process: Process, layer: int, last_stop: Floats | None
) -> list[Bead]:
    """The layer's paths, each as one bead. `last_stop` is where the layer before ended."""
    if not filled:
        return []
    tour = [0]
    if len(filled) > 1:
        centres = np.array([each.beads[0].points.mean(axis=0) for each in filled])
        tour = order.short_tour(centres, centres.min(axis=0) if last_stop is None else last_stop)
    paths: list[Bead] = []
    for index in tour:
        seam = Seam.of(process, layer, paths[-1].points[-1] if paths else last_stop)
        paths += _island_paths(filled[index], process, seam)
    return paths


def _island_paths(filled: Filled, process: Process, seam: Seam) -> list[Bead]:
    """Paths are planned from the outside in, and turned round at the end for inside-out."""
    sizes, backwards = Sizes.of(process), process.direction == "inside-out"
    clockwise = seam.clockwise != backwards
    island, contour = filled.island, filled.island.edge
    beads, first = filled.beads, filled.beads[0]
    wish = first.point_at(seam.station(first, sizes.width)) if first.kind is Kind.LOOP else None
    if process.pattern == "spiral" and wish is not None:
        beads = spiralled(beads, wish, sizes, clockwise=clockwise)
    folded = folding.worth_folding(beads, float(island.areas.sum()), sizes)
    beads = [bead for bead in beads if bead not in folded]
    paths: list[Bead] = []
    while beads or folded:
        if not beads:  # nothing lies beside these, so the longest is laid once after all
            beads.append(folded.pop(int(np.argmax([bead.length for bead in folded]))))
        linker = Linker(beads, contour, sizes, process.overlap)
        chains = _from_open_beads(linker, wish, seam, process, clockwise=clockwise)
        if not any(chain.kind is not Kind.ALONE for chain in chains) and linker.unused:
            chains.insert(0, _from_outermost(linker, seam, sizes, clockwise=clockwise))
        guests = [*linker.unused.values(), *folded]
        if guests:
            chains, guests = Splicer(chains, guests, contour, sizes).paths(seam.share)
        paths += chains
        beads = [bead for bead in guests if bead.kind is Kind.LOOP]
        folded = [bead for bead in guests if bead.kind is not Kind.LOOP]
    paths = _in_order([steadied(path, sizes.width, process.min_distance) for path in paths])
    if backwards:
        return [path if path.kind is Kind.ALONE else path.reversed() for path in paths[::-1]]
    return paths


def _from_outermost(linker: Linker, seam: Seam, sizes: Sizes, *, clockwise: bool) -> Bead:
    def outermost(index: int) -> tuple[int, float]:
        loop = linker.unused[index]
        return loop.depth, -abs(loop.signed_area)

    index = min(linker.unused, key=outermost)
    loop = linker.unused[index]
    forwards = (loop.signed_area < 0) == clockwise
    pieces = linker.round_loop(index, seam.station(loop, sizes.width), forwards=forwards)
    return _as_chain(pieces + linker.onwards(pieces[-1], clockwise=clockwise), sizes)


def _from_open_beads(
    linker: Linker, wish: complex | None, seam: Seam, process: Process, *, clockwise: bool
) -> list[Bead]:
    """An open bead can only be entered at an end, so each chain is grown from one, both ways."""
    chains = []
    open_beads = [k for k, bead in linker.unused.items() if bead.kind is not Kind.LOOP]
    for index in open_beads:
        if (bead := linker.unused.pop(index, None)) is None:
            continue
        if bead.kind is Kind.ALONE:
            chains.append(bead.reversed() if seam.clockwise else bead)
            continue
        if bead.kind is Kind.CENTRE and _starts_at_far_end(bead, wish, seam, process):
            bead = bead.reversed()
        before = linker.onwards(bead.reversed(), clockwise=not clockwise)
        after = linker.onwards(bead, clockwise=clockwise)
        pieces = [*(piece.reversed() for piece in before[::-1]), bead, *after]
        if pieces[-1].depth < pieces[0].depth:
            pieces = [piece.reversed() for piece in pieces[::-1]]
        chains.append(_as_chain(pieces, Sizes.of(process)))
    return chains


def _starts_at_far_end(bead: Bead, wish: complex | None, seam: Seam, process: Process) -> bool:
    wish = seam.near if wish is None else wish
    if wish is not None:
        return abs(bead.vertex(-1) - wish) < abs(bead.vertex(0) - wish)
    descending = tuple(bead.points[-1].round(1)) < tuple(bead.points[0].round(1))
    return descending != (seam.clockwise if process.alternate else 0.25 < seam.share < 0.75)


def _as_chain(pieces: list[Bead], sizes: Sizes) -> Bead:
    whole = chained(pieces, sizes.narrowest)
    return Bead(whole.points, whole.widths, whole.outer, Kind.RUN, pieces[0].depth)


def _in_order(paths: list[Bead]) -> list[Bead]:
    """From the outermost start on, with single lines last and in their own order."""
    lines = [path for path in paths if path.kind is Kind.ALONE]
    rest = [path for path in paths if path.kind is not Kind.ALONE]
    if len(rest) > 1:
        starts, ends = (np.array([path.points[end] for path in rest]) for end in (0, -1))
        first = int(np.argmin([path.depth for path in rest]))
        rest = [rest[index] for index in order.nearest_first(starts, ends, first)]
    return rest + lines
