// Draws lines and a band into an <svg>. A point is [x, y], or [x, low, high] in the band; a y that is not a number is a gap.

const MARGIN = { left: 52, right: 12, top: 10, bottom: 24 };

function element(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

/** Round values from low to high, about `count` of them. */
function ticks(low, high, count) {
  const rough = (high - low) / Math.max(count, 2);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find(factor => factor * decade >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** The span of the values, never so narrow that noise fills the chart. */
function extent(values) {
  const known = values.filter(Number.isFinite);
  const [low, high] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 1];
  const pad = Math.max(0.07 * (high - low), 0.02 * Math.abs(high), 0.01);
  return [low - pad, high + pad];
}

function trace(points, x, y) {
  return points
    .map((point, at) => Number.isFinite(point[1])
      ? `${Number.isFinite(points[at - 1]?.[1]) ? "L" : "M"}${x(point[0]).toFixed(1)} ${y(point[1]).toFixed(1)}`
      : "")
    .join("");
}

export function draw(svg, [from, to], lines, band = []) {
  const { width, height } = svg.getBoundingClientRect();
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const [low, high] = extent([...Object.values(lines), band].flat().flatMap(point => point.slice(1)));
  const x = value => MARGIN.left + (value - from) / (to - from) * (right - MARGIN.left);
  const y = value => bottom - (value - low) / (high - low) * (bottom - MARGIN.top);
  const outline = [...band.map(([time, , top]) => [time, top]), ...[...band].reverse()];

  svg.replaceChildren(
    element("path", { class: "band", d: trace(outline, x, y) }),
    ...ticks(low, high, height / 40).flatMap(value => [
      element("line", { class: "grid", x1: MARGIN.left, x2: right, y1: y(value), y2: y(value) }),
      element("text", { x: MARGIN.left - 8, y: y(value), "text-anchor": "end", "dominant-baseline": "middle" }, value),
    ]),
    ...ticks(from, to, width / 90).map(value => element("text", { x: x(value), y: height - 6, "text-anchor": "middle" }, `${value} s`)),
    ...Object.entries(lines).map(([name, points]) => element("path", { class: name, d: trace(points, x, y) })));
}
