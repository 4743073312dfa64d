// The chosen layer, on a 2D canvas over the solid.
const COLOURS = { line: "#1763c6", arc: "#e8710a", start: "#12893f", travel: "#8a4fbf", hole: "#d81e3c", ink: "#1d2733" };

function drawPaths(canvas, scene, camera, state, shown) {
  const pen = canvas.getContext("2d"), layer = scene.layers[state.index], project = camera.projector(canvas);
  const ratio = canvas.width / canvas.clientWidth;
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  pen.lineCap = pen.lineJoin = "round";

  // A flat layer's pen is foreshortened with its plane, so that beads keep their true width.
  const facing = layer.plane ? camera.axes().map((axis) => dot(axis, layer.plane[0])) : [0, 0, 1];
  function stroke(lines, colour, width, inPlane) {
    pen.beginPath();
    for (const points of lines) points.forEach((point, k) => pen[k ? "lineTo" : "moveTo"](...project(point)));
    pen.save();
    if (inPlane) {
      pen.rotate(Math.atan2(-facing[1], facing[0]));
      pen.scale(Math.max(Math.abs(facing[2]), 0.05), 1);
    }
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.stroke();
    pen.restore();
  }
  const dots = (points, colour, size) => stroke(points.map((point) => [point, along(point, [1, 1, 1], 1e-3)]), colour, size);
  const pointsOf = (moves) => moves.map((move) => move.points);

  const done = movesUntil(state.moves, state.seconds);
  const moves = layer.solid && shown.part ? done.flatMap((move) => inSight(move, scene, camera.axes()[2])) : done;
  const laid = moves.filter((move) => move.deposits);
  if (shown.beads) {
    const byWidth = new Map();
    for (const move of laid) byWidth.set(scene.width[move.row], []);
    for (const move of laid) byWidth.get(scene.width[move.row]).push(move.points);
    for (const [width, lines] of byWidth) stroke(lines, "#6f8297", width / 100 * camera.zoom, true);
    const byLook = new Map();
    for (const move of laid) {
      // A move that is cut short has no colours of its own.
      for (const { colour, points, off } of move.parts ?? [{ colour: "#c3ccd6", points: move.points }]) {
        const width = scene.width[move.row], key = `${colour} ${width}`;
        if (!byLook.has(key)) byLook.set(key, { colour, width, off: off ?? 0, lines: [] });
        byLook.get(key).lines.push(points);
      }
    }
    for (const { colour, width, lines } of [...byLook.values()].sort((a, b) => a.off - b.off)) {
      stroke(lines, colour, Math.max(width / 100 * camera.zoom - 1.5, 0.1), true);
    }
  }
  if (shown.voids && layer.voids) {
    const rows = Array.from({ length: layer.voids }, (_, k) => entry(scene.voids, layer.firstVoid + k, 7, 100));
    stroke(rows.map((row) => [row.slice(0, 3), row.slice(3, 6)]), COLOURS.hole, Math.max(2 * rows[0][6] * camera.zoom, 3), true);
  }
  stroke(pointsOf(laid.filter((move) => !move.isArc)), COLOURS.line, 1.4);
  stroke(pointsOf(laid.filter((move) => move.isArc)), COLOURS.arc, 1.4);
  if (shown.travel) {
    pen.setLineDash([4, 4]);
    stroke(pointsOf(moves.filter((move) => !move.deposits)), COLOURS.travel, 1.2);
    pen.setLineDash([]);
  }
  const axisOf = (move) => entry(scene.axis, move.row, 3, 1000), tipOf = (move) => move.points.at(-1);
  if (shown.tool) stroke(laid.map((move) => [tipOf(move), along(tipOf(move), axisOf(move), 22 / camera.zoom)]), COLOURS.ink, 0.8);
  if (shown.targets) dots(laid.map(tipOf), COLOURS.ink, 4);
  if (shown.starts) dots(laid.filter((move) => move.starts).map((move) => move.points[0]), COLOURS.start, 10);
  if (done.length && state.seconds < state.moves.at(-1).until) {
    const last = done.at(-1), up = (pixels) => along(tipOf(last), axisOf(last), pixels / camera.zoom);
    for (const [from, to, width] of shown.head ? [] : [[0, 16, 2], [16, 30, 7], [30, 60, 14]]) stroke([[up(from), up(to)]], COLOURS.ink, width);
    if (last.deposits) dots([tipOf(last)], "#ffd000", 9);
  }
  if (state.mark) {
    pen.beginPath();
    pen.arc(...project(state.mark), 12, 0, 2 * Math.PI);
    pen.strokeStyle = COLOURS.hole;
    pen.lineWidth = 2.5;
    pen.stroke();
  }
}

// What is not on the far side of a substrate.
function inSight(move, scene, towardsEye) {
  const [from, to] = [Math.max(move.row - 1 - move.isArc, 0), move.row].map((row) => dot(entry(scene.axis, row, 3, 1000), towardsEye));
  const points = move.points.filter((_, k) => from + (to - from) * k / (move.points.length - 1) > -0.1);
  if (points.length === move.points.length) return [move];
  return points.length > 1 ? [{ ...move, points, parts: null }] : [];
}

function movesUntil(moves, seconds) {
  const done = moves.filter((move) => move.until <= seconds), running = moves[done.length];
  if (!running) return done;
  const steps = (seconds - running.from) / (running.until - running.from) * (running.points.length - 1), k = Math.floor(steps);
  const tip = along(running.points[k], minus(running.points[k + 1], running.points[k]), steps - k);
  return [...done, { ...running, parts: null, points: [...running.points.slice(0, k + 1), tip] }];
}
