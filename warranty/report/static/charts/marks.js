// What a chart can hold. A mark has a `name` for the legend and the readout, and a `look`: its
// classes in charts.css. Points are {x, y}, or {x, low, high} for a range.

const LOOKS = 7;
/** Lines differ in dash as well as in colour. */
const nthLook = (at) => `series-${at % LOOKS}`;

function pointsOf(rows, xColumn, yColumn) {
  return rows.map((row) => ({ x: row[xColumn], y: row[yColumn] })).filter((point) => point.y != null);
}

function rangesOf(rows, xColumn, lowColumn, highColumn) {
  return rows
    .map((row) => ({ x: row[xColumn], low: row[lowColumn], high: row[highColumn] }))
    .filter((point) => point.low != null && point.high != null);
}

/** Paths cannot take percentages, so they are drawn on a square of 100 that is then stretched. */
function stretchedPath(className, corners, ending = "") {
  const path = svgElement("path", { class: className, d: `M${corners.join("L")}${ending}` });
  return svgElement("svg", { class: "stretched", viewBox: "0 0 100 100", preserveAspectRatio: "none" }, path);
}

function percentRect(className, left, right, top, bottom, ...children) {
  const [width, height] = [right - left, Math.max(bottom - top, 0)];
  const place = { x: `${left}%`, y: `${top}%`, width: `${width}%`, height: `${height}%` };
  return svgElement("rect", { class: className, ...place }, children);
}

function line(name, points, look = "main") {
  if (points.length < 2) return dots(name, points, look);
  return {
    name,
    points,
    isClipped: true,
    draw: (x, y) => stretchedPath(`line ${look}`, points.map((point) => [across(x, point.x), down(y, point.y)])),
    swatch: () => svgElement("line", { class: `line ${look}`, x1: 0, x2: "100%", y1: "50%", y2: "50%" }),
  };
}

/** A line that keeps each value until the next. */
function steps(name, points, look) {
  const corners = points.flatMap((point, at) => [{ x: point.x, y: points[at - 1]?.y ?? 0 }, point]);
  return { ...line(name, corners, look), points };
}

function band(name, points, look = "main") {
  if (!points.some((point) => point.high > point.low)) return null;
  if (points.length < 2) return whiskers(name, points, look);
  const edge = (x, y, side) => points.map((point) => [across(x, point.x), down(y, point[side])]);
  return {
    name,
    points,
    isClipped: true,
    draw: (x, y) => stretchedPath(`band ${look}`, [...edge(x, y, "low"), ...edge(x, y, "high").reverse()], "Z"),
    swatch: () => percentRect(`band ${look}`, 0, 100, 0, 100),
  };
}

function dots(name, points, look = "main") {
  if (!points.length) return null;
  const dot = (left, top) => svgElement("circle", { class: `dot ${look}`, cx: `${left}%`, cy: `${top}%`, r: 3 });
  return {
    name,
    points,
    draw: (x, y) => points.map((point) => dot(across(x, point.x), down(y, point.y))),
    swatch: () => dot(50, 50),
  };
}

function whiskers(name, points, look = "main") {
  if (!points.length) return null;
  const upright = (left, top, bottom) =>
    svgElement("line", { class: `whisker ${look}`, x1: `${left}%`, x2: `${left}%`, y1: `${top}%`, y2: `${bottom}%` });
  return {
    name,
    points,
    isClipped: true,
    draw: (x, y) => points.map((point) => upright(across(x, point.x), down(y, point.high), down(y, point.low))),
    swatch: () => upright(50, 0, 100),
  };
}

/** Each bar fills most of its point's `width`, or else of the gap between the points. */
function bars(name, points, look = "past") {
  if (!points.length) return null;
  const spacing = spacingOf(valuesOf(points, "x")) ?? 1;
  const bar = (x, y, point) => {
    const half = 0.42 * (point.width ?? spacing);
    return percentRect(`bar ${look}`, across(x, point.x - half), across(x, point.x + half), down(y, point.y), 100);
  };
  return {
    name,
    points,
    isClipped: true,
    draw: (x, y) => points.map((point) => bar(x, y, point)),
    swatch: () => percentRect(`bar ${look}`, 20, 80, 0, 100),
  };
}

/** An upright line with a word at its foot, or at its head. */
function rule(value, words, { isAtHead = false } = {}) {
  const draw = (x) => {
    const place = across(x, value);
    const side = place > 30 ? { dx: -5, "text-anchor": "end" } : { dx: 5 };
    const height = isAtHead ? { y: 12 } : { y: "100%", dy: -6 };
    return [
      svgElement("line", { class: "rule", x1: `${place}%`, x2: `${place}%`, y1: 0, y2: "100%" }),
      svgElement("text", { class: "remark", x: `${place}%`, ...side, ...height }, words),
    ];
  };
  return { draw };
}

function level(value) {
  const draw = (x, y) => {
    const height = `${down(y, value)}%`;
    return svgElement("line", { class: "rule", x1: 0, x2: "100%", y1: height, y2: height });
  };
  return { draw };
}

/** Greys all that lies to the right of a value. */
function shade(name, from) {
  return {
    name,
    isClipped: true,
    draw: (x) => percentRect("shade", across(x, from), 100, 0, 100),
    swatch: () => percentRect("shade", 0, 100, 0, 100),
  };
}

/** A mark that the legend, or else the readout, passes over. */
const unlisted = (mark) => mark && { ...mark, isUnlisted: true };
const unread = (mark) => mark && { ...mark, points: null };

/** A chart without axes, small enough for a table's cell. */
function sparkline(x, y, marks) {
  const drawn = present(marks).map((mark) => mark.draw(x, y));
  return svgElement("svg", { class: "sparkline", "aria-hidden": "true" }, drawn);
}
