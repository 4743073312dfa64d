// Beads in the colours of the predicted top or of their speed.
const RAMPS = { top: [[33, 102, 172], [150, 195, 225], [205, 210, 216], [244, 165, 130], [178, 24, 43]], speed: [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]] };
const SHADES = 20, TOP_STEPS = 10;  // the top's colours span one layer to each side

function shade(ramp, share) {
  const at = Math.round(Math.max(0, Math.min(share, 1)) * SHADES) / SHADES * (ramp.length - 1), k = Math.min(Math.floor(at), ramp.length - 2);
  return `rgb(${along(ramp[k], minus(ramp[k + 1], ramp[k]), at - k).map(Math.round)})`;
}

function speedRange(scene, moves) {
  return moves.filter((move) => move.deposits).reduce(([low, high], move) => [Math.min(low, scene.speed[move.row]), Math.max(high, scene.speed[move.row])], [Infinity, 0]);
}

// What the ends of the scale mean, or nothing where the layer has no such colours.
function scaleOf(scene, layer, moves, mode) {
  const [low, high] = speedRange(scene, moves), most = +(layer.step * TOP_STEPS).toFixed(3);
  if (mode === "speed" && high) return [`${low / 100} mm/s`, `${high / 100} mm/s`];
  return mode === "top" && layer.heights.length ? [`${most} mm hollow`, `${most} mm hump`] : null;
}

// A move in equal parts, each as its points.
function partsOf(move, count) {
  const last = move.points.length - 1;
  const at = (step) => { const k = Math.min(Math.floor(step), last - 1); return along(move.points[k], minus(move.points[k + 1], move.points[k]), step - k); };
  return Array.from({ length: count }, (_, part) => {
    const [from, to] = [part * last / count, (part + 1) * last / count];
    return [at(from), ...move.points.slice(Math.floor(from) + 1, Math.ceil(to)), at(to)];
  });
}

// Give each depositing move its `parts`: stretches of one colour each.
function colourMoves(scene, layer, moves, mode) {
  const laid = moves.filter((move) => move.deposits), [low, high] = speedRange(scene, moves);
  const perMm = layer.heights.length / laid.reduce((sum, move) => sum + (move.isBack ? 0 : move.length), 1e-9);
  let reached = 0;
  for (const move of laid) {
    move.parts = [{ colour: "#c3ccd6", points: move.points }];
    if (mode === "speed") move.parts[0].colour = shade(RAMPS.speed, (scene.speed[move.row] - low) / (high - low || 1));
    if (mode !== "top" || !layer.heights.length) continue;
    const count = move.isBack ? 0 : Math.max(Math.round(move.length * perMm), 1);
    move.parts = [];
    partsOf(move, count).forEach((points, k) => {
      const height = layer.heights[Math.min(Math.floor((reached + move.length * (k + 0.5) / count) * perMm), layer.heights.length - 1)];
      const colour = shade(RAMPS.top, 0.5 + height / TOP_STEPS / 2), before = move.parts.at(-1);
      if (before?.colour === colour) before.points.push(...points.slice(1));
      else move.parts.push({ colour, points, off: Math.abs(height) });
    });
    reached += count ? move.length : 0;
  }
}
