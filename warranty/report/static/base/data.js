// The run's results. `report` is the summary, from render.py; tables and series are from data.py.
//
// A subject is a row of `report.products` or of `components`: what a page is about.

const jsonOf = (script) => JSON.parse(script.textContent);

const report = jsonOf(document.getElementById("outline"));
const settings = report.settings;
const tables = jsonOf(document.getElementById("tables"));

const products = report.products;
const productByName = new Map(products.map((row) => [row.product, row]));
const components = rowsOf(tables.components);
const isDated = products.some((row) => row.as_of);

const keyOf = (product, component) => JSON.stringify([product, component ?? null]);
const componentByKey = new Map(components.map((row) => [keyOf(row.product, row.component), row]));

const seriesScripts = document.querySelectorAll("script.series");
const seriesScriptByKey = new Map(
  report.subjects.map(([product, component], at) => [keyOf(product, component), seriesScripts[at]]),
);
const seriesByKey = new Map();

/** Turns lists by column into rows. */
function rowsOf(columns = {}) {
  const names = Object.keys(columns);
  const rowAt = (at) => Object.fromEntries(names.map((name) => [name, columns[name][at]]));
  return names.length ? columns[names[0]].map((_, at) => rowAt(at)) : [];
}

/** The rows that concern a component, or a product and all of its components. */
function about(subject, rows) {
  const isProduct = subject.component == null;
  return rows.filter(
    (row) => row.product === subject.product && (isProduct || row.component === subject.component),
  );
}

function tableRows(name, subject) {
  const rows = rowsOf(tables[name]);
  return subject ? about(subject, rows) : rows;
}

/** A subject's own series: a product's leaves out those of its components. */
function seriesRows(name, subject) {
  const key = keyOf(subject.product, subject.component);
  if (!seriesByKey.has(key)) {
    const script = seriesScriptByKey.get(key);
    seriesByKey.set(key, script ? jsonOf(script) : {});
  }
  return rowsOf(seriesByKey.get(key)[name]);
}

const productOf = (row) => productByName.get(row.product);

/** Returns [key, rows] pairs, in the order in which the keys first come. */
function groupedBy(rows, column) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(row[column])) groups.set(row[column], []);
    groups.get(row[column]).push(row);
  }
  return [...groups];
}

const valuesOf = (rows, column) => rows.map((row) => row[column]).filter((value) => value != null);
const inOrder = (values) => [...values].sort((one, other) => one - other);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const smallest = (values) => values.reduce((least, value) => Math.min(least, value), Infinity);

/** The rows that have some of a figure, the largest first. */
function rankedBy(rows, column) {
  return rows.filter((row) => row[column] > 0).sort((one, other) => other[column] - one[column]);
}
