// The data that scene.py packs, and a layer's moves as points.
const VIA = 1, BACK = 2;

async function loadScene(text) {
  const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const start = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const scene = JSON.parse(new TextDecoder().decode(bytes.subarray(4, start)));
  const count = (bytes.length - start) / 4, numbers = new Int32Array(count);
  for (let k = 0, at = start, value = 0; k < count; k++, at++) {
    value = (value + (bytes[at] | bytes[at + count] << 8 | bytes[at + 2 * count] << 16 | bytes[at + 3 * count] << 24)) | 0;
    numbers[k] = value;
  }
  let at = 0, row = 0, hole = 0, height = 0;
  for (const [name, size] of Object.entries(scene.columns)) scene[name] = numbers.subarray(at, at += size);
  scene.names = scene.names.split(" ");
  for (const layer of scene.layers) {
    layer.firstRow = row;
    layer.firstVoid = hole;
    layer.lastRow = row += layer.paths.reduce((sum, path) => sum + path[0], 0);
    hole += layer.voids;
    layer.heights = scene.heights.subarray(height, height += layer.heights);
  }
  return scene;
}

// Entry k of a column that holds all x, then all y and so on.
function entry(column, k, parts, unit) {
  const size = column.length / parts;
  return Array.from({ length: parts }, (_, part) => column[k + part * size] / unit);
}
const positionOf = (scene, row) => entry(scene.position, row, 3, 1000);
const minus = (a, b) => a.map((value, k) => value - b[k]);
const along = (a, b, share) => a.map((value, k) => value + b[k] * share);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const lengthOf = (a) => Math.hypot(...a);

function arcPoints(start, via, end, error) {
  const a = minus(via, start), b = minus(end, start), normal = cross(a, b), size = dot(normal, normal);
  if (size < 1e-12) return [start, end];
  const inward = along([0, 0, 0], cross(along(along([0, 0, 0], b, dot(a, a)), a, -dot(b, b)), normal), 0.5 / size);
  const ahead = along([0, 0, 0], cross(inward, normal), 1 / Math.sqrt(size)), last = minus(b, inward);
  const sweep = (Math.atan2(dot(last, ahead), -dot(last, inward)) + 2 * Math.PI) % (2 * Math.PI);
  const count = Math.ceil(sweep * Math.sqrt(lengthOf(inward) / (8 * error)));
  return Array.from({ length: count + 1 }, (_, k) =>
    along(along(start, inward, 1 - Math.cos(sweep * k / count)), ahead, Math.sin(sweep * k / count)));
}

function movesOf(scene, layer, error) {
  const moves = [];
  let first = layer.firstRow, here = null, seconds = 0;
  for (const [count, on, off] of layer.paths) {
    for (let row = first; row < first + count; row++) {
      const motion = scene.kind[row] % 4, end = positionOf(scene, row);
      if (motion === VIA) continue;
      if (here) {
        const points = motion ? arcPoints(here, positionOf(scene, row - 1), end, error) : [here, end];
        const from = seconds;
        seconds += lengthOf(minus(points[1], points[0])) * (points.length - 1) * 100 / scene.speed[row];
        const length = lengthOf(minus(points[1], points[0])) * (points.length - 1);
        moves.push({ row, length, isBack: scene.kind[row] >> 2 === BACK, points, from, until: seconds, isArc: motion > 0, deposits: row > first + on && row <= first + off, starts: row - (motion ? 2 : 1) === first + on });
      }
      here = end;
    }
    first += count;
  }
  return moves;
}
