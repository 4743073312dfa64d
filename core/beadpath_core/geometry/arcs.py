"""Arcs in space, each given by its start, a via point and its end, as MoveC takes them."""

from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Floats, Ints, cross, dots, norms, unit


@dataclass(frozen=True)
class Moves:
    """Lines and arcs in one form: a line is an arc that sweeps nothing."""

    start: Floats
    tangent: Floats
    """The unit direction at the start."""
    inward: Floats
    """The unit direction from the start to the centre; zero for a line."""
    length: Floats
    sweep: Floats

    def points(self, move: Ints, share: Floats) -> Floats:
        """The point at a share of each named move."""
        angle, run = self.sweep[move] * share, self.length[move] * share
        ahead = run * np.sinc(angle / np.pi)
        aside = run * np.sin(angle / 2) * np.sinc(angle / (2 * np.pi))
        offset = self.tangent[move] * ahead[:, None] + self.inward[move] * aside[:, None]
        return np.asarray(self.start[move] + offset)

    def tangents(self, move: Ints, share: Floats) -> Floats:
        """The unit direction at a share of each named move."""
        angle = (self.sweep[move] * share)[:, None]
        return np.asarray(self.tangent[move] * np.cos(angle) + self.inward[move] * np.sin(angle))

    def chords_within(self, error: float) -> Ints:
        """How many equal chords follow each move within an error."""
        needed = np.ceil(np.sqrt(self.length * self.sweep / (8 * error)))
        return np.asarray(np.maximum(needed, 1), dtype=np.int64)


def through(start: Floats, via: Floats, end: Floats) -> Moves:
    """The moves through (n, 3) points. Three points in a line give that line."""
    first, second, chord = via - start, end - via, end - start
    normal = cross(first, second)
    size = norms(normal)
    bent = size > 1e-9 * dots(chord, chord) + 1e-18
    half = np.where(bent, np.arctan2(size, dots(first, second)), 0.0)
    along = unit(chord)
    towards = cross(unit(normal), along) * bent[:, None]
    cos, sin = np.cos(half)[:, None], np.sin(half)[:, None]
    length = norms(chord) / np.maximum(np.sinc(half / np.pi), 1e-12)
    return Moves(start, along * cos - towards * sin, towards * cos + along * sin, length, 2 * half)
