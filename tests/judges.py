"""Independent answers: none of this uses the product's geometry."""

import csv
import itertools
import math
import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter


def circle_through(a, b, c):
    """Centre, sweep in degrees, and the arc as a function of the share."""
    a, b, c = (np.pad(np.array(p, float), (0, 3 - len(p))) for p in (a, b, c))
    normal = np.cross(b - a, c - b)
    normal /= np.linalg.norm(normal)
    centre = a + np.linalg.solve(
        [b - a, c - a, normal], [(b - a) @ (b - a) / 2, (c - a) @ (c - a) / 2, 0]
    )
    u, v = a - centre, np.cross(normal, a - centre)
    sweep = math.atan2((c - centre) @ v, (c - centre) @ u) % math.tau
    return (
        centre,
        math.degrees(sweep),
        lambda t: centre + np.outer(np.cos(t * sweep), u) + np.outer(np.sin(t * sweep), v),
    )


def points_of(start, via, end, count=None):
    if via is None:
        return np.linspace(start, end, count or 2)
    _, sweep, arc = circle_through(start, via, end)
    count = count or 3 + int(math.sqrt(math.dist(start, end) * sweep) * 2)
    return arc(np.linspace(0, 1, count))[:, : len(start)]


def distances(points, line):
    """From each point to a polyline, in any dimension."""
    points, starts, steps = np.asarray(points)[:, None], line[:-1], np.diff(line, axis=0)
    shares = (((points - starts) * steps).sum(-1) / np.maximum((steps**2).sum(-1), 1e-30)).clip(
        0, 1
    )
    return np.linalg.norm(points - starts - shares[..., None] * steps, axis=-1).min(axis=1)


@dataclass
class Laid:
    start: tuple
    via: tuple | None
    end: tuple
    speed: float

    @property
    def points(self):
        return points_of(self.start, self.via, self.end)

    @property
    def sweep(self):
        return circle_through(self.start, self.via, self.end)[1] if self.via is not None else 0


def moves_of(path):
    """A path's depositing moves, from its public locations."""
    on_part = [place for place in path.locations if place.role in ("plain", "nom", "back")]
    moves, start, via = [], on_part[0].position, None
    for place in on_part[1:]:
        if place.motion == "via":
            via = place.position
        else:
            moves.append(Laid(start, via, place.position, place.speed))
            start, via = place.position, None
    return moves


def coverage(area, layer, width=3, speed=10):
    """Voids, spill and metal in percent of the area, by exact buffers.

    A void is what no footprint touches, of what a narrow bead can reach.
    """
    moves = [move for path in layer.paths for move in moves_of(path)]
    lines = [shapely.LineString(move.points[:, :2]) for move in moves]
    widths = np.array([width * speed / move.speed for move in moves])
    footprints = shapely.union_all(
        shapely.buffer(lines, 1.35 * width * (widths / width) ** 0.68 / 2)
    )
    void = (area.buffer(-width / 4).buffer(width / 4) - footprints).area
    spill = (shapely.union_all(shapely.buffer(lines, widths / 2)) - area.buffer(width / 4)).area
    return tuple(100 * value / area.area for value in (void, spill, shapely.length(lines) @ widths))


def line_of(path):
    return shapely.LineString(np.concatenate([move.points[:, :2] for move in moves_of(path)]))


def tops(area, job, width=3, speed=10, flow=0.5, remelt=0.25):
    """For each layer of a prism, the (hump, hollow) in layers, by counting drops into bins."""
    cell, (left, low, right, high) = width / 8, area.buffer(4 * width).bounds
    edges = [np.arange(a, b, cell) for a, b in ((left, right), (low, high))]
    x, y = np.meshgrid(*(each[:-1] for each in edges), indexing="ij")
    shapely.prepare(area)
    samples = itertools.product((np.arange(7) + 0.5) * cell / 7, repeat=2)
    wanted = np.mean([shapely.contains_xy(area, x + u, y + v) for u, v in samples], axis=0)
    within = shapely.contains_xy(area.buffer(-cell), x + cell / 2, y + cell / 2)  # whole bins
    solid, top, found = wanted > 0.5, 0 * wanted, []
    for layer in job.layers:
        metal = 0 * top
        for path in layer.paths:
            drops, amounts = [], []
            for move in moves_of(path)[: -1 if path.locations[-2].role == "back" else None]:
                count = 2 + int(shapely.LineString(move.points[:, :2]).length * 5 / cell)
                samples = points_of(move.start, move.via, move.end, count)[:, :2] @ [1, 1j]
                steps, own = np.diff(samples), width * speed / move.speed
                across = 1j * steps / abs(steps) * own * (np.arange(37)[:, None] - 18) / 37
                drops.append((samples[1:] - steps / 2 + across).ravel())
                amounts.append(np.tile(abs(steps) * own / 37, 37))
            drops = np.concatenate(drops)
            metal += np.histogram2d(drops.real, drops.imag, edges, weights=np.concatenate(amounts))[
                0
            ]
        weight = gaussian_filter(1.0 * solid, 8 * remelt).clip(1e-9)
        top = gaussian_filter(top, 8 * remelt) / weight
        top = solid * (top + gaussian_filter(metal / cell**2 - wanted, 8 * flow))
        found.append((top[within].max(), -top[within].min()))
    return np.array(found)


def rapid_text(folder):
    return "".join(path.read_text("latin-1") for path in sorted(folder.glob("*.mod*")))


def rapid_data(text, kind):
    pairs = re.findall(rf"{kind} (\w+):=(\[.*\]);", text)
    return {
        name: [float(n) for n in re.findall(r"-?[\d.]+(?:E\+\d+)?", value)] for name, value in pairs
    }


def rapid_beads(folder):
    """Each bead's moves, read from any of the three dialects. A broken rule is an assertion."""
    text = rapid_text(folder)
    declared = r"(?m)^ *(LOCAL )?(?:CONST robtarget|CONST speeddata|PROC|MODULE) (\w+)"
    everywhere = [name.lower() for local, name in re.findall(declared, text) if not local]
    for module in text.split("ENDMODULE"):
        names = everywhere + [name.lower() for local, name in re.findall(declared, module) if local]
        # A local name hides a global one of another module, but never one of its own.
        own = [name.lower() for _, name in re.findall(declared, module)]
        assert len(set(own)) == len(own)
        assert len(set(everywhere)) == len(everywhere)
        assert max(map(len, names)) <= 32
    targets, speeds = rapid_data(text, "robtarget"), rapid_data(text, "speeddata")
    assert all(abs(math.hypot(*target[3:7]) - 1) < 1e-6 for target in targets.values())
    beads, here, is_on = [], None, False
    for word, rest in re.findall(
        r"(?m)^ +(Move[LC]|Arc[LC]\w*|MD[LC](?:\\\w+)?|DepositO\w+)[ ,;](.*)", text
    ):
        fields = rest.split(",")
        named = [targets[field] for field in fields if field in targets]
        points = [tuple(target[:3]) for target in named]
        if is_on and points:
            move = Laid(
                here,
                points[0] if len(points) == 2 else None,
                points[-1],
                speeds[fields[len(points)]][0],
            )
            is_turn = points == [here] and named[0][3:7] != last_turn  # noqa: F821
            assert (
                is_turn
                or min(math.dist(a, b) for a, b in itertools.pairwise([here, *points])) >= 0.1
            )
            assert move.via is None or 3.99 < move.sweep <= 240
            beads[-1].append(move)
        if points:
            here, last_turn = points[-1], named[-1][3:7]  # noqa: F841
        if word.endswith(("Start", "DepositOn")):
            beads, is_on = [*beads, []], True
        is_on &= not word.endswith(("Stop", "End", "DepositOff"))
    assert not is_on
    return beads


def run(*arguments, **options):
    """The command line, in a process of its own."""
    command = [sys.executable, "-m", "beadpath", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def codes(job):
    return {finding.code for finding in job.findings}


def table_of(path):
    """A CSV file's columns, as numbers where they are."""
    with path.open(encoding="utf-8-sig") as file:
        headings, *rows = csv.reader(file)
    columns = dict(zip(headings, np.array(rows).T, strict=True))
    for heading, column in columns.items():
        with suppress(ValueError):
            columns[heading] = column.astype(float)
    return columns


def canon(rs274, file):
    """The moves that LinuxCNC's interpreter makes of G-code. An end is X, Y, Z, A, B and C."""
    home = {"HOME": str(file.parents[1])}  # it keeps its tool table there
    done = subprocess.run(
        [rs274, "-g", file],
        capture_output=True,
        text=True,
        env=os.environ | home,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == 0, done.stderr
    moves, here, is_on, feed = [], [0, 0, 0], False, 0
    for word, arguments in re.findall(r"N\S+ (\w+)\((.*)\)", done.stdout):
        is_on = word == "START_SPINDLE_CLOCKWISE" or (is_on and word != "STOP_SPINDLE_TURNING")
        feed = float(arguments) if word == "SET_FEED_RATE" else feed
        if word in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            end, via = [float(number) for number in arguments.split(",")], None
            if word == "ARC_FEED":
                centre, sense, end = complex(*end[2:4]), end[4], end[:2] + end[5:]
                first, last = complex(*here[:2]) - centre, complex(*end[:2]) - centre
                middle = centre + first * np.exp(
                    0.5j * sense * (sense * np.angle(last / first) % math.tau)
                )
                via = (middle.real, middle.imag, end[2])
            moves.append(SimpleNamespace(start=here[:3], via=via, end=end, feed=feed, is_on=is_on))
            here = end
    return moves
