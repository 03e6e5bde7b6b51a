// Build the page's elements. Users' text only ever becomes text nodes.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function number(value) {
  if (value == null) return "–";
  const size = Math.abs(value);
  if (size >= 1e9 || (size && size < 1e-5)) return value.toExponential(2);
  return value.toLocaleString("en", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

const percent = (share) => (share == null ? "–" : `${number(Number((100 * share).toPrecision(3)))}%`);
const text = (value) => String(value ?? "–");

// From columns to rows.
function rowsOf(columns) {
  const names = Object.keys(columns ?? {});
  return (columns?.[names[0]] ?? []).map((_, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

function groupsOf(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(keyOf(row))) groups.set(keyOf(row), []);
    groups.get(keyOf(row)).push(row);
  }
  return [...groups];
}

// A column is [heading, key, format].
function table(title, rows, columns) {
  const cell = (tag, format, content) => element(tag, format === text ? "text" : "", content);
  const head = element("tr", "", ...columns.map(([heading, , format]) => cell("th", format, heading)));
  const body = rows.map((row) =>
    element("tr", row.extrapolated ? "extrapolated" : "", ...columns.map(([, key, format]) => cell("td", format, format(row[key])))));
  const note = rows.some((row) => row.extrapolated) ? [element("p", "aside", "* Extrapolated past the oldest age observed.")] : [];
  return element("div", "scroll", element("h4", "", title), element("table", "", element("thead", "", head), element("tbody", "", ...body)), ...note);
}

function figure(chart, title, ...caption) {
  const area = element("div", "chart");
  area.dataset.chart = chart;
  return element("figure", "", element("figcaption", "", element("b", "", title), " ", ...caption), area);
}
