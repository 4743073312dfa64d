"""Arcs in space, each given by its start, a via point and its end, as MoveC takes them."""

import math
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.kernels.decorators import inner, kernel

START, TANGENT, INWARD, LENGTH, SWEEP, COLUMNS = 0, 3, 6, 9, 10, 11
"""The columns of a table of moves. The first three are vectors, of three columns each."""


@dataclass(frozen=True)
class Moves:
    """Lines and arcs in one form: a line is an arc that sweeps nothing."""

    table: Floats
    """A row for each move: its start, tangent, inward direction, length and sweep."""

    @property
    def start(self) -> Floats:
        """The point at which each move begins."""
        return self.table[:, START:TANGENT]

    @property
    def tangent(self) -> Floats:
        """The unit direction at the start."""
        return self.table[:, TANGENT:INWARD]

    @property
    def inward(self) -> Floats:
        """The unit direction from the start to the centre; zero for a line."""
        return self.table[:, INWARD:LENGTH]

    @property
    def length(self) -> Floats:
        """The length along each move, in mm."""
        return self.table[:, LENGTH]

    @property
    def whole_length(self) -> float:
        """Of all moves, in mm."""
        return sum(self.length.tolist(), 0.0)

    @property
    def sweep(self) -> Floats:
        """The angle of each arc in radians, never negative. A line has 0."""
        return self.table[:, SWEEP]

    def points(self, move: Ints, share: Floats) -> Floats:
        """The point at a share of each named move."""
        result = np.empty((len(move), 3))
        _points(self.table, np.array(move, np.int64), np.array(share, float), result)
        return result

    def tangents(self, move: Ints, share: Floats) -> Floats:
        """The unit direction at a share of each named move."""
        angle = (self.sweep[move] * share)[:, None]
        return np.asarray(self.tangent[move] * np.cos(angle) + self.inward[move] * np.sin(angle))

    def chords_within(self, error: float) -> Ints:
        """How many equal chords follow each move within an error."""
        counts = np.empty(len(self.table), np.int64)
        _count_chords(self.table, float(error), counts)
        return counts


@kernel
def _count_chords(table: Floats, error: float, counts: Ints) -> None:
    for k in range(len(table)):
        counts[k] = max(math.ceil(math.sqrt(table[k, LENGTH] * table[k, SWEEP] / (8 * error))), 1)


def through(start: Floats, via: Floats, end: Floats) -> Moves:
    """The moves through (n, 3) points. Three points in a line give that line."""
    table = np.empty((len(start), COLUMNS))
    table[:, START:TANGENT], table[:, TANGENT:INWARD], table[:, INWARD:LENGTH] = start, via, end
    _describe(table)
    return Moves(table)


def along(positions: Floats, ends: Ints, is_arc: Flags) -> Moves:
    """The moves from each of some rows of (n, 3) positions to the next. An arc's via is the row
    before its end."""
    table = np.empty((len(is_arc), COLUMNS))
    _describe_rows(np.array(positions, float, order="C"), ends, is_arc, table)
    return Moves(table)


@kernel
def _describe_rows(positions: Floats, ends: Ints, is_arc: Flags, table: Floats) -> None:
    for k in range(len(table)):
        for axis in range(3):
            table[k, START + axis] = positions[ends[k], axis]
            table[k, TANGENT + axis] = positions[ends[k + 1] - is_arc[k], axis]
            table[k, INWARD + axis] = positions[ends[k + 1], axis]
    _describe(table)


@kernel
def _describe(table: Floats) -> None:
    """Each row comes with its three points. Step a leads to the via, b on, and c is the chord."""
    for row in table:
        ab = ac = cc = 0.0
        for axis in range(3):
            a, c = row[TANGENT + axis] - row[axis], row[INWARD + axis] - row[axis]
            ab, ac, cc = ab + a * (c - a), ac + a * c, cc + c * c
        chord, height = math.sqrt(cc), 0.0
        for axis in range(3):
            c = row[INWARD + axis] = row[INWARD + axis] - row[axis]
            row[TANGENT + axis] -= row[axis] + c * ac / (
                cc + 1e-300
            )  # from the chord, square to it
            height += row[TANGENT + axis] ** 2
        height, half, sin, cos = math.sqrt(height), 0.0, 0.0, 1.0
        row[LENGTH], outwards = chord, 0.0
        if height * chord > 1e-9 * cc + 1e-18:
            half = math.atan2(height * chord, ab)
            sin, cos, outwards = math.sin(half), math.cos(half), 1 / height
            row[LENGTH] = chord / max(sin / half, 1e-12)
        row[SWEEP] = 2 * half
        for axis in range(3):
            along, bulge = row[INWARD + axis] / (chord + 1e-300), row[TANGENT + axis] * outwards
            row[TANGENT + axis], row[INWARD + axis] = (
                along * cos + bulge * sin,
                along * sin - bulge * cos,
            )


@inner
def put_point(move: Floats, share: float, point: Floats) -> None:
    """Write the point at a share of one row of a table of moves."""
    ahead, aside, half = move[LENGTH] * share, 0.0, move[SWEEP] * share / 2
    if half:
        chord = ahead * math.sin(half) / half
        ahead, aside = chord * math.cos(half), chord * math.sin(half)
    for axis in range(3):
        point[axis] = move[axis] + move[TANGENT + axis] * ahead + move[INWARD + axis] * aside


@kernel
def _points(table: Floats, move: Ints, share: Floats, result: Floats) -> None:
    for k in range(len(move)):
        put_point(table[move[k]], share[k], result[k])


def flat_pieces(moves: Moves, counts: Ints, to_plane: Floats) -> tuple[Floats, Floats]:
    """Moves end to end, each in so many equal pieces, in the x and y of a 4 x 4 transform.

    Returns the first point and each piece's end, and the same with centres of mass for the ends.
    """
    ends, centres = np.empty((2, int(counts.sum()) + 1, 2))
    _flat_pieces(moves.table, counts, np.ascontiguousarray(to_plane), ends, centres)
    return ends, centres


@inner
def in_plane(to_plane: Floats, row: Floats, first: int) -> complex:
    """The x and y, after the turn of a 4 x 4 transform, of the vector that starts at a column."""
    x = y = 0.0
    for axis in range(3):
        x, y = x + to_plane[0, axis] * row[first + axis], y + to_plane[1, axis] * row[first + axis]
    return complex(x, y)


@kernel
def _flat_pieces(
    table: Floats, counts: Ints, to_plane: Floats, ends: Floats, centres: Floats
) -> None:
    size = 0
    for k in range(len(table)):
        row = table[k]
        start = in_plane(to_plane, row, START) + complex(to_plane[0, 3], to_plane[1, 3])
        tangent, inward = in_plane(to_plane, row, TANGENT), in_plane(to_plane, row, INWARD)
        if k == 0:
            ends[0, 0] = centres[0, 0] = start.real
            ends[0, 1] = centres[0, 1] = start.imag
        half, length = row[SWEEP] / counts[k] / 2, row[LENGTH] / counts[k]
        chord = length * (math.sin(half) / half if half else 1.0)
        # Directions in the move's own plane: along its first tangent, and inwards.
        turn, here = complex(math.cos(half), math.sin(half)), 0j
        way = turn
        for _ in range(counts[k]):
            centre, here = here + way * complex(chord / 2, -length * half / 6), here + way * chord
            way, size = way * turn * turn, size + 1
            for out, local in ((centres, centre), (ends, here)):
                point = start + tangent * local.real + inward * local.imag
                out[size, 0], out[size, 1] = point.real, point.imag
