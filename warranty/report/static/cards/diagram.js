// The block diagram. Blocks nest as HTML; a network is drawn where diagram.py has laid it out.

const LONGEST_BOX_LABEL = 18;

function diagramCard(product) {
  const [top] = about(product, report.diagrams);
  return top && card({ title: "The block diagram" }, element("div", { class: "diagram scroll" }, diagramNode(top)));
}

function diagramNode(node) {
  if (node.kind === "leaf") {
    const copies = node.copies > 1 && ` ×${node.copies}`;
    const part = node.part && element("small", {}, `part ${node.part}`);
    return element("div", { class: "leaf", title: node.node }, componentLink(node.component, node), copies, part);
  }
  const isNetwork = node.kind === "network";
  const children = node.children.filter((child) => !isNetwork || child.kind !== "leaf");
  return element(
    "div",
    { class: `block ${node.kind}` },
    element("small", {}, `${node.node}: ${blockInWords(node)}`),
    isNetwork && networkOf(node),
    element("div", { class: "children" }, children.map((child) => element("div", { class: "child" }, diagramNode(child)))),
  );
}

function blockInWords({ kind, k, children }) {
  if (kind === "k_of_n") return `${k} of ${children.length} must work`;
  if (kind === "consecutive") return `fails with ${k} neighbours`;
  return kind === "standby" ? "cold standby" : kind;
}

function networkOf({ node, layout }) {
  const [width, height] = layout.box;
  const shortened = (name) => (name.length > LONGEST_BOX_LABEL ? `${name.slice(0, LONGEST_BOX_LABEL - 1)}…` : name);
  const box = ([name, x, y]) => [
    svgElement("rect", { x, y: y - height / 2, width, height, rx: 4 }),
    svgElement("text", { x: x + width / 2, y: y + 4, "text-anchor": "middle" }, svgElement("title", {}, name), shortened(name)),
  ];
  const arrow = { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" };
  return svgElement(
    "svg",
    { viewBox: `0 0 ${layout.width} ${layout.height}`, width: layout.width, role: "img", "aria-label": `Network ${node}` },
    svgElement("marker", arrow, svgElement("path", { d: "M0,0 L8,4 L0,8 z" })),
    layout.paths.map((d) => svgElement("path", { class: "link", d, "marker-end": "url(#arrow)" })),
    layout.ends.map(([name, x, y]) => svgElement("text", { x, y: y + 4 }, name)),
    layout.boxes.map(box),
  );
}

function importanceCard(product) {
  const columns = [
    column("Part", "element"),
    column("Improvement potential", "improvement_potential", number),
    column("Birnbaum", "birnbaum", number),
    column("Criticality", "criticality", number),
    column("Fussell-Vesely", "fussell_vesely", number),
    column("First failures", "first_failure_share", percent),
    basisColumn(),
  ];
  return groupedBy(starredIfObserved(tableRows("importance", product)), "age").map(([age, rows]) =>
    card({ title: `Importance at ${ageInWords(age)}` }, table(rows, columns, { most: 12 })),
  );
}

const SETS = new Map([
  ["cut", { title: "Minimal cut sets", note: "The product fails if all the parts in any one of these do." }],
  ["tie", { title: "Minimal tie sets", note: "The product works if all the parts in any one of these do." }],
]);

function minimalSetCards(product) {
  return groupedBy(tableRows("minimal_sets", product), "kind").map(([kind, sets]) =>
    card(SETS.get(kind), list(valuesOf(sets, "elements"), { most: kind === "cut" ? 8 : 1 })),
  );
}
