// The predicted temperature before each layer, and the wait after it, as two small bar charts.
function showHeat(scene, parent, choose) {
  parent.hidden = scene.totals.interpass_c === null;
  if (parent.hidden) return () => {};
  const charts = [["interpass_c", "Top before the layer", "°C", "#e8710a"], ["wait_s", "Wait after it", "s", "#1763c6"]].map(([key, title, unit, colour]) => {
    const values = scene.layers.map((layer) => layer.totals[key] ?? 0), most = values.reduce((a, b) => Math.max(a, b), 1);
    const label = element("small", "", parent), canvas = Object.assign(element("canvas", "", parent), { width: 560, height: 90 });
    canvas.onclick = (event) => choose(Math.min(Math.floor(event.offsetX / canvas.clientWidth * values.length), values.length - 1));
    return (index) => {
      const pen = canvas.getContext("2d"), step = canvas.width / values.length;
      label.textContent = `${title}: ${Math.round(values[index])} ${unit}, at most ${Math.round(most)}`;
      pen.clearRect(0, 0, canvas.width, canvas.height);
      values.forEach((value, k) => {
        pen.fillStyle = k === index ? COLOURS.ink : colour;
        pen.fillRect(k * step, canvas.height, Math.max(step - 1, 1), -Math.max(value / most * canvas.height, 1));
      });
    };
  });
  return (index) => charts.forEach((draw) => draw(index));
}
