// The robot, the head, the table and a positioner, as triangles in the work object at one moment.
const MACHINE_COLOURS = { arm: [0.98, 0.55, 0.15], short: [0.85, 0.12, 0.24], head: [0.3, 0.35, 0.42], table: [0.62, 0.68, 0.75], fixtures: [0.55, 0.7, 0.5], stand: [0.45, 0.5, 0.58] };
const ORIGIN = [0, 0, 0], ROUND = 16;
const scaled = (a, factor) => along(ORIGIN, a, factor), unitOf = (a) => scaled(a, 1 / (lengthOf(a) || 1));
const threes = (values) => Array.from({ length: values.length / 3 }, (_, k) => values.slice(3 * k, 3 * k + 3));

function turned(point, axis, angle) {
  const [a, b] = [(axis + 1) % 3, (axis + 2) % 3], result = [...point];
  result[a] = point[a] * Math.cos(angle) - point[b] * Math.sin(angle);
  result[b] = point[a] * Math.sin(angle) + point[b] * Math.cos(angle);
  return result;
}

// The corners of a surface of revolution. The outline has [distance along the axis, radius] pairs.
function revolved(start, axis, outline) {
  const u = unitOf(cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0])), v = cross(axis, u), corners = [];
  const at = ([height, radius], k) => along(along(along(start, axis, height), u, radius * Math.cos(2 * Math.PI * k / ROUND)), v, radius * Math.sin(2 * Math.PI * k / ROUND));
  const closed = [[outline[0][0], 0], ...outline, [outline.at(-1)[0], 0]];
  closed.slice(1).forEach((next, row) => {
    for (let k = 0; k < ROUND; k++) corners.push(at(closed[row], k), at(closed[row], k + 1), at(next, k + 1), at(closed[row], k), at(next, k + 1), at(next, k));
  });
  return corners;
}

function rod(from, to, radius, isCapped = true) {
  const length = lengthOf(minus(to, from)), cap = (isCapped ? [1.5, 1, 0.5, 0] : [0]).map((angle) => [radius * Math.sin(angle), radius * Math.cos(angle)]);
  return revolved(from, length ? unitOf(minus(to, from)) : [0, 0, 1], [...cap.map(([h, r]) => [-h, r]), ...cap.map(([h, r]) => [length + h, r]).reverse()]);
}

function boxCorners(low, high) {
  return [0, 1, 3, 0, 3, 2, 4, 7, 5, 4, 6, 7, 0, 5, 1, 0, 4, 5, 2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 7, 3, 1, 5, 7]
    .map((k) => [0, 1, 2].map((axis) => (k >> axis & 1 ? high : low)[axis]));
}

// The foot, axis 2, axis 3, the upper arm's root, the wrist's centre and the flange, from the robot's base.
function linkEnds([a1, a2, b, c1, c2, c3, c4], [q1, q2, q3, q4, q5]) {
  const shoulder = [a1, b, c1], elbow = along(shoulder, turned([0, 0, 1], 1, q2), c2), upper = (point) => turned(point, 1, q2 + q3);
  const root = along(elbow, upper([1, 0, 0]), a2), wrist = along(root, upper([0, 0, 1]), c3);
  return [ORIGIN, shoulder, elbow, root, wrist, along(wrist, upper(turned(turned([0, 0, 1], 1, q5), 2, q4)), c4)].map((point) => turned(point, 2, q1));
}

// Where all things are at a time in a layer. `onWork` takes a point of the room into the work object.
function machineAt(scene, layer, moves, seconds) {
  const machine = scene.machine, done = movesUntil(moves, seconds), move = done.at(-1);
  if (!machine || !move) return null;
  const share = Math.min((seconds - move.from) / (move.until - move.from || 1), 1), rows = move.isArc ? [move.row - 2, move.row - 1, move.row] : [move.row - 1, move.row];
  const step = Math.min(Math.floor(share * (rows.length - 1)), rows.length - 2);
  function now(column, parts, unit) {
    const [from, to] = rows.slice(step).map((row) => entry(column, row, parts, unit));
    return along(from, minus(to, from), share * (rows.length - 1) - step);
  }
  const pose = { tip: move.points.at(-1), up: unitOf(now(scene.axis, 3, 1000)), onWork: (point) => point, inRoom: (point) => point };
  if (machine.carrier) {
    const angles = now(scene.carried, machine.carrier.tilts ? 2 : 1, machine.angleSteps), [tiltCentre, turnCentre] = machine.carrier.centres;
    const about = (point, centre, axis, angle) => along(centre, turned(minus(point, centre), axis, angle), 1);
    const turns = machine.carrier.tilts ? [[turnCentre, 2, angles[1]], [tiltCentre, 0, angles[0]]] : [[turnCentre, 0, angles[0]]];
    pose.inRoom = (point) => turns.reduce((at, each) => about(at, ...each), point);
    pose.onWork = (point) => turns.reduceRight((at, [centre, axis, angle]) => about(at, centre, axis, -angle), point);
    pose.fromCradle = (point) => about(point, turns[0][0], turns[0][1], -turns[0][2]);
  }
  pose.x = scene.toolX ? unitOf(now(scene.toolX, 3, 1000)) : null;
  if (machine.robot) {
    const place = (point) => pose.onWork(machine.robot.base.map((row) => dot(row, point) + row[3]));
    pose.links = linkEnds(machine.robot.lengths, now(scene.joints, 5, machine.angleSteps)).map(place);
    pose.column = place([0, 0, machine.robot.lengths[3]]);
    pose.isReached = rows.every((row) => scene.reached[row]);
  }
  return pose;
}

// [colour, corners] pairs.
function machineShapes(machine, pose) {
  const { tip, up, x, links } = pose, head = machine.outline.length ? revolved(tip, up, machine.outline) : [];
  if (x) {
    const onTool = (point) => along(along(along(tip, x, point[0]), cross(x, up), point[1]), up, -point[2]), [line, radius] = machine.feeder;
    head.push(...threes(machine.head).map(onTool), ...line.slice(1).flatMap((point, k) => rod(onTool(line[k]), onTool(point), radius)));
  }
  const height = Math.max(...machine.outline.map(([at]) => at), 0);
  if (links) head.push(...revolved(tip, up, [[0, 0.3], [Math.max(height, 30), 3]]), ...pose.isReached ? rod(along(tip, up, Math.max(height, 30)), links[5], height ? 14 : 5) : []);
  const shapes = [["head", head], ["fixtures", threes(machine.fixtures)], ["stand", machine.stand.flatMap((box) => boxCorners(...threes(box))).map(pose.onWork)]];
  if (links) {
    const [lower, upper, wrist] = machine.robot.radii, toFlange = unitOf(minus(links[5], links[4]));
    shapes.push([pose.isReached ? "arm" : "short", [
      ...rod(links[0], pose.column, 1.6 * lower, false), ...rod(pose.column, links[1], lower), ...rod(links[1], links[2], lower), ...rod(links[2], links[3], lower),
      ...rod(links[3], links[4], upper), ...rod(links[4], links[5], 0.6 * wrist, false), ...rod(links[4], along(links[5], toFlange, -wrist), wrist)]]);
  }
  if (machine.table && (links || machine.carrier || machine.fixtures.length)) shapes.push(["table", boxCorners(...machine.table)]);
  if (machine.carrier?.tilts && machine.table) {
    // Only its axes are known, so its cradle is a sketch: a yoke from one bearing to the other.
    const [centre, turnCentre] = machine.carrier.centres, [low, high] = machine.table, reach = lengthOf(minus(high, low).slice(0, 2)) / 2 + 50;
    const yoke = [[-reach, centre[2]], [-reach, low[2] - 40], [reach, low[2] - 40], [reach, centre[2]]].map(([side, z]) => pose.fromCradle([turnCentre[0] + side, centre[1], z]));
    const bearings = [-1, 1].flatMap((side) => rod(...[reach, reach + 90].map((far) => pose.onWork([turnCentre[0] + side * far, centre[1], centre[2]])), 70, false));
    shapes.push(["stand", [...yoke.slice(1).flatMap((point, k) => rod(yoke[k], point, 36)), ...bearings]]);
  }
  return shapes.map(([name, corners]) => [MACHINE_COLOURS[name], corners]);
}
