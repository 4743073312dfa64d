import itertools
import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import affinity

import shapes
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.paths.splicing import Splicer
from judges import codes, coverage, moves_of
from shapes import BARE, box, disc, planned

BEADS = [round(beads, 2) for beads in np.arange(0.6, 8.01, 0.148)] + [1, 1.5, 2, 2.5, 3]
FAMILIES = {
    "ring": (106, [shapes.ring(3 * beads) for beads in BEADS]),
    "wall": (106, [shapes.wall(3 * beads) for beads in BEADS]),
    "wedge": (109, [shapes.wedge(degrees) for degrees in range(10, 91, 5)]),
    "tee": (106, [shapes.tee(a, b) for a in (2, 3, 4.4, 7, 12) for b in (2, 3, 4.4, 6.9)]),
    "crossing": (
        106,
        [shapes.crossing(a, b) for a in (2, 3, 4.4, 7, 12) for b in (2, 3, 4.4, 6.9)],
    ),
    "gear": (106, [shapes.gear(teeth) for teeth in (9, 14, 20, 30)]),
    "blob": (108, [shapes.blob(seed) for seed in range(12)]),
}


def line_of(path):
    return shapely.LineString(np.concatenate([move.points[:, :2] for move in moves_of(path)]))


def start_of(path):
    return np.array(moves_of(path)[0].start[:2])


@pytest.mark.parametrize("family", FAMILIES)
def test_sound_metal_however_the_shape_is_turned(family):
    most_metal, areas = FAMILIES[family]
    for number, area in enumerate(areas):
        results = []
        for turned in (area, affinity.rotate(area, 37, (0, 0))):
            layer = planned(turned).layer(1)
            void, spill, metal = coverage(turned, layer)
            assert (void <= 0.1, spill <= 0.1, 97 <= metal <= most_metal) == (True,) * 3, (
                number,
                void,
                spill,
                metal,
            )
            assert layer.totals["metal_pct"] == pytest.approx(metal, abs=0.2)
            results.append((len(layer.paths), metal))
        (starts, metal), (turned_starts, turned_metal) = results
        assert abs(starts - turned_starts) <= (family in ("tee", "crossing")), number
        assert starts <= {"tee": 3, "crossing": 4}.get(family, len(shapely.get_parts(area))), number
        assert abs(metal - turned_metal) < 3, number


def test_a_wall_of_one_bead_is_laid_once_to_its_ends():
    (path,) = planned(shapes.wall(2.4), **BARE).layer(1).paths
    (move,) = moves_of(path)
    assert sorted([move.start[0], move.end[0]]) == pytest.approx([0.72, 79.28], abs=0.3)
    assert (move.start[1], move.speed) == pytest.approx((1.2, 10 * 3 / 2.4), abs=0.01)


def test_a_short_arm_ends_on_its_own_middle_and_inside_the_contour():
    area = box(10, 9, 14, 21) | box(12, 7, 15, 12) | box(14, 12, 24, 15)
    layer = planned(area, **BARE).layer(1)
    points = np.concatenate([line_of(path).coords for path in layer.paths])
    assert points[points[:, 1].argmax(), 0] == pytest.approx(12, abs=0.1)
    assert coverage(area, layer)[1] <= 0.1


def test_a_large_min_distance_leaves_a_gear_its_teeth():
    area = shapes.gear(22)
    assert coverage(area, planned(area, min_distance=3).layer(1))[0] <= 0.1


def test_a_square_tube_of_one_bead_keeps_its_corners():
    (path,) = planned(box(0, 0, 40, 40) - box(3, 3, 37, 37), **BARE).layer(1).paths
    assert line_of(path).hausdorff_distance(box(1.5, 1.5, 38.5, 38.5).exterior) < 0.1
    assert len(moves_of(path)) <= 5


def test_loops_spread_evenly_over_a_wall():
    (path,) = planned(shapes.ring(10, 30)).layer(1).paths
    radii = {round(math.hypot(*move.via[:2]), 1) for move in moves_of(path) if move.via}
    assert radii == {31.7, 35.0, 38.3}


@given(
    width=st.floats(0.6, 14), seed=st.integers(0, 500), offset=st.sampled_from([None, 0, 0.2, 0.9])
)
def test_no_loop_leaves_its_island_for_any_width(width, seed, offset):
    area = shapes.blob(seed)
    job = planned(area, path_width=width, contour_offset=offset and offset * width)
    room = area.buffer(0.06 if offset is None else 0.06 + max(0.5 - offset, 0) * width)
    assert all(room.covers(line_of(path)) for path in job.layer(1).paths)
    assert not {"spacing", "arc-limit"} & codes(job)


@pytest.mark.parametrize("offset", [-2, 0, 0.5, 1.5, 4])
@pytest.mark.parametrize("width", [3, 8])
def test_the_first_loop_lies_on_the_true_offset(offset, width):
    area = box(0, 0, 90, 40) | box(0, 0, 40, 90)
    (path,) = (
        planned(area, pattern="contour", contour_offset=offset, path_width=width, **BARE)
        .layer(1)
        .paths
    )
    exact = area.buffer(-offset, quad_segs=200).exterior
    assert shapely.hausdorff_distance(line_of(path), exact, densify=0.1) <= 0.05


@pytest.mark.parametrize(
    ("direction", "first", "last"), [("outside-in", 16.5, 1.5), ("inside-out", 1.5, 16.5)]
)
def test_direction_and_links(direction, first, last):
    (path,) = planned(disc(18), direction=direction, back_distance=0).layer(1).paths
    moves = moves_of(path)
    assert [math.hypot(*p[:2]) for p in (moves[0].start, moves[-1].end)] == pytest.approx(
        [first, last], abs=0.05
    )
    links = [m for m in moves if abs(math.hypot(*m.end[:2]) - math.hypot(*m.start[:2])) > 1]
    assert len(links) == 5
    outer, inner = max(
        (sorted((complex(*m.start[:2]), complex(*m.end[:2])), key=abs)[::-1] for m in links),
        key=lambda ends: abs(ends[0]),
    )
    assert abs(np.angle((outer - inner) / outer, deg=True)) == pytest.approx(45, abs=4)


def test_widths_come_in_steps_within_their_limits():
    job = planned(shapes.blob(3), min_width=0.7, max_width=1.2)
    ratios = {round(10 / move.speed, 6) for path in job.layer(1).paths for move in moves_of(path)}
    assert len(ratios) > 2
    assert ratios <= {round(0.05 * step, 6) for step in range(14, 25)}


def test_seams_spread_stay_or_follow():
    def starts(seam):
        return [
            (start_of(layer.paths[0]), np.array(moves_of(layer.paths[0])[-1].end[:2]))
            for layer in planned(shapes.ring(3), 8, seam=seam, back_distance=0).layers
        ]

    angles = np.sort([math.atan2(y, x) for (x, y), _ in starts("spread")])
    assert np.diff(angles).min() > math.radians(25)
    assert np.ptp([start for start, _ in starts("fixed")], axis=0).max() < 1e-6
    following = starts("nearest")
    assert all(math.dist(a[1], b[0]) < 0.1 for a, b in itertools.pairwise(following))


def test_alternate_reverses_every_other_layer():
    layers = planned(disc(12), 4, alternate=True, pattern="contour").layers
    assert [shapely.LinearRing(line_of(layer.paths[0]).coords).is_ccw for layer in layers] == [
        True,
        False,
    ] * 2


def test_islands_are_visited_in_a_short_order():
    places = np.random.default_rng(1).permutation(8)
    paths = planned(shapely.MultiPolygon([disc(5, 30 * k) for k in places])).layer(1).paths
    assert [round(start_of(path)[0] / 30) for path in paths] == list(range(8))


@pytest.mark.parametrize(
    ("pattern", "most_metal"), [("zigzag", 108), ("lines", 114), ("spiral", 106)]
)
@pytest.mark.parametrize(
    "area", [disc(24), box(0, 0, 60, 37), shapes.blob(3)], ids=["disc", "plate", "blob"]
)
def test_other_patterns_leave_no_voids(pattern, most_metal, area):
    for layer in planned(area, 2, pattern=pattern, angle_step=67).layers:
        void, spill, metal = coverage(area, layer)
        assert (void < 0.1, spill < 0.1, 97 < metal < most_metal) == (True,) * 3, (
            void,
            spill,
            metal,
        )


def test_lines_turn_by_the_angle_step_inside_their_walls():
    for layer, wanted in zip(
        planned(disc(24), 3, pattern="lines", walls=2, angle_step=60).layers,
        (0, 60, 120),
        strict=True,
    ):
        longest = max(
            (m for path in layer.paths for m in moves_of(path) if not m.via),
            key=lambda m: math.dist(m.start, m.end),
        )
        x, y, _ = np.subtract(longest.end, longest.start)
        assert round(math.degrees(math.atan2(y, x))) % 180 == wanted
        assert math.hypot(*longest.end[:2]) == pytest.approx(18, abs=0.2)


def test_a_spiral_sinks_steadily():
    (path,) = planned(disc(24), pattern="spiral", **BARE).layer(1).paths
    radii = np.hypot(*shapely.get_coordinates(shapely.segmentize(line_of(path), 1)).T)
    middle = radii[(radii > 9) & (radii < 16)]
    assert np.diff(middle).max() < 0.03
    assert np.diff(middle).min() > -0.1


def test_voids_are_measured_on_the_final_beads():
    area = box(0, 0, 60, 40)
    for settings in (
        {"pattern": "contour"},
        {"min_width": 1, "max_width": 1, "pattern": "lines", "walls": 0, "fill_angle": 12},
    ):
        layer = planned(area, **settings).layer(1)
        assert layer.totals["void_pct"] == pytest.approx(coverage(area, layer)[0], abs=0.6)
    assert planned(area, pattern="contour").totals["void_pct"] == pytest.approx(
        100 * 54 * 34 / 2400, abs=0.6
    )


def test_a_thin_feature_is_a_finding_with_its_area_and_place():
    job = planned(box(0, 0, 20, 20) | box(20, 9.5, 60, 10.5), 3)
    (finding,) = [f for f in job.findings if f.code == "too-thin"]
    assert (finding.layer, finding.last_layer) == (1, 3)
    assert finding.position[:2] == pytest.approx((40, 10), abs=1)
    assert finding.message.startswith(("39 mm2", "40 mm2"))
    assert "too-thin" not in codes(planned(box(0, 0, 20, 20)))


def test_nothing_to_build_is_an_error():
    assert "nothing-to-build" in codes(planned(box(0, 0, 50, 0.5)))


@pytest.mark.parametrize("stub", [box(-6, 0, 0, 1.5), box(-9, 4, 0, 6.4), box(9, 10, 10.5, 15)])
def test_a_thin_stub_is_not_cut_across(stub):
    area = box(0, 0, 10.5, 10.5) | stub
    assert all(
        area.covers(line_of(path)) for layer in planned(area, 3).layers for path in layer.paths
    )


def test_a_plate_full_of_holes_has_one_start():
    holes = [disc(2.5, 10 + 12.6 * i, 10 + 12.6 * k) for i in range(7) for k in range(7)]
    area = box(0, 0, 96, 96) - shapely.union_all(holes)
    layer = planned(area).layer(1)
    assert (len(layer.paths), coverage(area, layer)[0] < 0.1) == (1, True)


def test_nested_loops_share_one_link_inwards():
    def loop(radius):
        return Bead.even(np.array(disc(radius).exterior.coords), 3.0, Kind.LOOP, depth=1)

    host, guests = loop(24), [loop(radius) for radius in (21, 18, 15, 12)]
    splicer = Splicer([host], guests, Rings.of(disc(30)).edge, Sizes(3.0, 1.5, 4.5))
    (path,), left = splicer.paths(0.3)
    steps = np.diff(np.hypot(*path.points.T))
    assert (steps[abs(steps) > 0.1], left) == (pytest.approx([-12, 3, 3, 3, 3], abs=0.05), [])


def test_an_acute_inner_corner_costs_one_move():
    triangle = shapely.Polygon([(0, 0), (104, 0), (52, 52 * math.sqrt(3))])  # ten loops deep
    layer = planned(triangle, **BARE).layer(1)
    assert coverage(triangle, layer)[0] == 0
    assert (
        layer.totals["moves"] <= 10 * (3 + 3 + 2) + 3
    )  # sides, corners, and a link with its split
