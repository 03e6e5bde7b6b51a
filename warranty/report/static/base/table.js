// Tables that sort by any column. A column that is empty throughout is left out.

/**
 * `format` turns a cell's value into text or a node.
 * Options: `fromRow`, to give it the whole row as well; `hasBar`, to draw the value's size;
 * `isLabel`, to set a number to the left, as a name; `isMinor`, to leave the column out on a phone.
 */
function column(heading, key, format = text, options = {}) {
  return { heading, key, format, ...options };
}

const MINOR = { isMinor: true };
const FROM_ROW = { fromRow: true };

const productColumn = () =>
  products.length > 1 && column("Product", "product", productLink);

const componentColumn = (tab) =>
  column("Component", "component", (name, row) => componentLink(name, row, tab), { fromRow: true });

const byName = new Intl.Collator("en", { numeric: true }).compare;

function table(rows, allColumns, { most = 25 } = {}) {
  if (!rows.length) return null;
  const columns = present(allColumns)
    .map((each) => ({ ...each, values: valuesOf(rows, each.key) }))
    .filter(({ values }) => values.length)
    .map(({ values, ...each }) => ({ ...each, isNumeric: typeof values[0] === "number", top: largest(values) }));
  const body = element("tbody");
  let ordered = rows;
  let limit = most;

  function showRows() {
    body.replaceChildren();
    filled(body, {}, ordered.slice(0, limit).map((row) => tableRow(row, columns)));
  }

  function sortBy(chosen, heading) {
    // Figures start with the largest, and names with A. A second click turns the order round.
    const before = heading.getAttribute("aria-sort");
    const isDescending = before ? before === "ascending" : chosen.isNumeric && !chosen.key.startsWith("rank");
    headings.forEach((each) => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
    ordered = sortedRows(rows, chosen, isDescending);
    showRows();
  }

  function showAll() {
    limit = Infinity;
    showRows();
  }

  const headings = columns.map((each) => {
    const button = element("button", { type: "button", onclick: () => sortBy(each, heading) }, each.heading);
    const heading = element("th", { scope: "col", class: cellClass(each) }, button);
    return heading;
  });
  showRows();
  const head = element("thead", {}, element("tr", {}, headings));
  return [
    element("div", { class: "scroll" }, element("table", {}, head, body)),
    rows.length > most && showAllButton(most, rows.length, showAll),
    rows.some((row) => row.extrapolated) && aside("* Extrapolated past the oldest age observed."),
  ];
}

/** Empty cells come last, whichever way the others run. */
function sortedRows(rows, { key, isNumeric }, isDescending) {
  const compare = isNumeric ? (one, other) => one - other : byName;
  const direction = isDescending ? -1 : 1;
  const known = rows.filter((row) => row[key] != null);
  known.sort((one, other) => direction * compare(one[key], other[key]));
  return [...known, ...rows.filter((row) => row[key] == null)];
}

function cellClass({ isNumeric, isLabel, isMinor }) {
  return present([isNumeric && !isLabel && "numeric", isMinor && "minor"]).join(" ");
}

function tableRow(row, columns) {
  const cells = columns.map((each) => {
    const value = row[each.key];
    const content = each.fromRow ? each.format(value, row) : each.format(value);
    const bar = each.hasBar && sizeBar(each.top > 0 ? value / each.top : 0);
    return element("td", { class: cellClass(each) }, content, bar);
  });
  return element("tr", { class: row.extrapolated ? "extrapolated" : null }, cells);
}

function sizeBar(share) {
  return element("span", { class: "size" }, element("span", { style: `width: ${100 * share}%` }));
}
