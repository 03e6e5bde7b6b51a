// Charts are SVG, placed in percentages. So they fit a phone or a sheet of paper without being
// drawn again. Pointing at one, or pressing the arrow keys in it, reads out its values.

const across = (x, value) => toDigits(100 * x.position(value), 6);
const down = (y, value) => toDigits(100 - 100 * y.position(value), 6);

/** `x` and `y` are from axes.js, and `marks` from marks.js, the hindmost first. */
function chart({ x, y, marks: someMarks, legend }) {
  const marks = present(someMarks);
  const plot = svgElement(
    "svg",
    { class: "plot", "aria-hidden": "true" },
    y.ticks.map((tick) => gridLine(y, tick)),
    x.ticks.map((tick) => tickBelow(x, tick)),
    // An SVG within an SVG cuts off what lies outside it.
    svgElement("svg", {}, marks.filter((mark) => mark.isClipped).map((mark) => mark.draw(x, y))),
    marks.filter((mark) => !mark.isClipped).map((mark) => mark.draw(x, y)),
  );
  const names = valuesOf(marks, "name").join("; ");
  const area = element("div", { class: "area", role: "group", "aria-label": `${y.title} by ${x.title}: ${names}` }, plot);
  addReadout(area, x, y, marks);
  const labelWidth = largest([2, ...y.ticks.map((tick) => tick.label.length)]);
  return element(
    "figure",
    { class: "chart", style: `--label-width: ${labelWidth}ch` },
    element("figcaption", {}, element("span", { class: "axis-title" }, y.title), legend ?? legendOf(marks)),
    area,
    element("p", { class: "axis-title below" }, x.title),
  );
}

function gridLine(y, { value, label }) {
  const height = `${down(y, value)}%`;
  return [
    svgElement("line", { class: "grid", x1: 0, x2: "100%", y1: height, y2: height }),
    svgElement("text", { class: "beside", x: -8, y: height }, label),
  ];
}

function tickBelow(x, { value, label }, isCrowded = x.ticks.length > 4) {
  const place = `${across(x, value)}%`;
  return svgElement(
    "g",
    { class: isCrowded ? "tick crowded" : "tick" },
    svgElement("line", { x1: place, x2: place, y1: "100%", y2: "100%" }),
    svgElement("text", { x: place, y: "100%", dy: 18 }, label),
  );
}

function legendOf(marks) {
  const named = marks.filter((mark) => mark.name && !mark.isUnlisted);
  const entry = (mark) =>
    element("span", {}, svgElement("svg", { class: "swatch", "aria-hidden": "true" }, mark.swatch()), mark.name);
  return named.length > 1 ? element("span", { class: "legend" }, named.map(entry)) : null;
}

function addReadout(area, x, y, marks) {
  const readable = marks.filter((mark) => mark.name && mark.points);
  const stops = inOrder(new Set(readable.flatMap((mark) => valuesOf(mark.points, "x"))));
  if (!stops.length) return;
  const readout = element("div", { class: "readout", "aria-live": "polite" });
  let current = -1;

  function show(at) {
    current = Math.min(Math.max(at, 0), stops.length - 1);
    const share = x.position(stops[current]);
    const lines = readable.map((mark) => readingOf(mark, stops[current], y));
    readout.replaceChildren(element("div", {}, element("b", {}, x.describe(stops[current])), lines));
    readout.style.left = `${100 * share}%`;
    readout.classList.toggle("leftwards", share > 0.5);
  }

  area.onpointermove = ({ clientX }) => {
    const { left, width } = area.getBoundingClientRect();
    const distances = stops.map((stop) => Math.abs(left + width * x.position(stop) - clientX));
    show(distances.indexOf(smallest(distances)));
  };
  area.onkeydown = (event) => {
    const next = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: stops.length }[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    show(next);
  };
  area.onpointerleave = area.onblur = () => readout.replaceChildren();
  area.tabIndex = 0;
  area.append(readout);
}

function readingOf(mark, stop, y) {
  const point = mark.points.find((each) => each.x === stop);
  if (!point) return null;
  const value = point.y == null ? range(point.low, point.high, y.describe) : y.describe(point.y);
  return element("p", {}, element("span", {}, mark.name), element("span", {}, value));
}
