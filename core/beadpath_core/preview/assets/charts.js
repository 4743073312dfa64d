// Draws what charts.py lists.
const COLOURS = ["#1763c6", "#e8710a", "#12893f", "#8a4fbf", "#0b8a99", "#a3720b"], LIMIT = "#d81e3c";
const WIDTH = 560, HEIGHT = 240, LEFT = 62, RIGHT = 548, TOP = 10, BOTTOM = 204;
const short = (value) => String(Number(value.toPrecision(6)));

function add(parent, tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function rangeOf(values) {
  const known = values.filter((value) => value !== null);
  const low = known.reduce((a, b) => Math.min(a, b), known[0] ?? 0), high = known.reduce((a, b) => Math.max(a, b), low);
  const margin = high - low > 1e-9 ? (high - low) / 25 : 1;
  return [low - margin, high + margin];
}

function ticksOf([low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 7), ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++) ticks.push(k * step);
  return ticks;
}

function draw(chart) {
  const figure = document.querySelector("main").appendChild(document.createElement("figure"));
  const caption = figure.appendChild(document.createElement("figcaption"));
  caption.textContent = chart.title;
  const svg = add(figure, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}` });
  let xs = rangeOf(chart.lines.flatMap((line) => line.x));
  let ys = rangeOf(chart.lines.flatMap((line) => line.y).concat(chart.limits));
  if (chart.is_map) {
    const unit = Math.max((xs[1] - xs[0]) / (RIGHT - LEFT), (ys[1] - ys[0]) / (BOTTOM - TOP));
    const about = ([low, high], size) => [-1, 1].map((side) => (low + high + side * unit * size) / 2);
    [xs, ys] = [about(xs, RIGHT - LEFT), about(ys, BOTTOM - TOP)];
  }
  const across = (x) => LEFT + (x - xs[0]) / (xs[1] - xs[0]) * (RIGHT - LEFT);
  const up = (y) => BOTTOM - (y - ys[0]) / (ys[1] - ys[0]) * (BOTTOM - TOP);
  for (const x of ticksOf(xs)) {
    add(svg, "path", { d: `M${across(x)} ${TOP}V${BOTTOM}`, stroke: "#edf0f3" });
    add(svg, "text", { x: across(x), y: BOTTOM + 14, "text-anchor": "middle" }, short(x));
  }
  for (const y of ticksOf(ys)) {
    add(svg, "path", { d: `M${LEFT} ${up(y)}H${RIGHT}`, stroke: y ? "#edf0f3" : "#c3cbd4" });
    add(svg, "text", { x: LEFT - 6, y: up(y) + 4, "text-anchor": "end" }, short(y));
  }
  add(svg, "text", { x: RIGHT, y: BOTTOM + 29, "text-anchor": "end" }, chart.across);
  for (const y of chart.limits) add(svg, "path", { class: "limit", d: `M${LEFT} ${up(y)}H${RIGHT}`, stroke: LIMIT, "stroke-dasharray": "5 4" });
  chart.lines.forEach((line, number) => {
    const colour = COLOURS[number % COLOURS.length];
    const steps = line.y.map((y, k) => y === null ? "" : `${k && line.y[k - 1] !== null ? "L" : "M"}${across(line.x[k]).toFixed(1)} ${up(y).toFixed(1)}`);
    add(svg, "path", { class: "line", d: steps.join(""), fill: "none", stroke: colour, "stroke-width": 1.6, "stroke-linecap": "round", "stroke-linejoin": "round" });
    for (const [x, y] of line.knots) add(svg, "circle", { class: "knot", cx: across(x), cy: up(y), r: 2.6, fill: "#fff", stroke: colour });
    if (chart.lines.length > 1) Object.assign(caption.appendChild(document.createElement("span")), { textContent: line.name }).style.color = colour;
  });
  follow(svg, chart, across, up);
}

function follow(svg, chart, across, up) {
  const tip = document.getElementById("tip"), dots = chart.lines.map(() => add(svg, "circle", { r: 0 }));
  svg.onpointermove = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    tip.textContent = chart.lines.map((line, number) => {
      const away = line.y.map((y, k) => y === null ? Infinity : Math.hypot(across(line.x[k]) - at.x, (up(y) - at.y) * (chart.is_map ? 1 : 0.05)));
      const k = away.indexOf(Math.min(...away));
      if (line.y[k] === null) return "";
      for (const [name, value] of [["cx", across(line.x[k])], ["cy", up(line.y[k])], ["r", 3]]) dots[number].setAttribute(name, value);
      return `${line.name}: ${short(line.y[k])} at ${short(line.x[k])}`;
    }).join("\n");
    Object.assign(tip.style, { display: "block", left: `${Math.min(event.clientX + 14, innerWidth - 220)}px`, top: `${event.clientY + 14}px` });
  };
  svg.onpointerleave = () => {
    tip.style.display = "none";
    for (const dot of dots) dot.setAttribute("r", 0);
  };
}

JSON.parse(document.getElementById("charts").textContent).forEach(draw);
document.body.dataset.ready = "";
