// The pieces that pages are made of. Users' text only ever becomes text nodes and attribute values.
//
// A piece with nothing to show is null, and a container of nothing else is null too. So a page
// lists all that it could hold, and shows what the project has.

const SVG = "http://www.w3.org/2000/svg";

const present = (children) => children.flat(Infinity).filter(Boolean);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node[name] = value;
    else if (value != null) node.setAttribute(name, value);
  }
  for (const child of present(children)) node.append(child);
  return node;
}

function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svgElement(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

function container(tag, className, ...children) {
  return present(children).length ? element(tag, { class: className }, children) : null;
}

const paragraph = (...texts) => container("p", null, present(texts).join(" "));
const aside = (...texts) => container("p", "aside", present(texts).join(" "));

/** Cards side by side, two to a row. One that is left over takes the whole row. */
const pairs = (...cards) => container("div", "pairs", cards);

function card({ title, note, more, kind = "" }, ...content) {
  if (!present(content).length) return null;
  const heading = element("header", {}, element("h2", {}, title), more);
  return element("section", { class: `card ${kind}` }, heading, aside(note), content);
}

function tile(label, value, ...notes) {
  return element(
    "div",
    { class: "tile" },
    element("dt", {}, label),
    element("dd", { class: "figure" }, value),
    present(notes).map((note) => element("dd", { class: "aside" }, note)),
  );
}

const tiles = (...some) => container("dl", "tiles", some);
const badge = (words, kind = "") => element("span", { class: `badge ${kind}` }, words);

/** A list that shows its first few items, and the rest when asked. */
function list(items, { most = Infinity, itemOf = (item) => item } = {}) {
  if (!items.length) return null;
  const listed = (some) => some.map((item) => element("li", {}, itemOf(item)));
  const shown = element("ul", { class: "list" }, listed(items.slice(0, most)));
  const showRest = () => filled(shown, {}, listed(items.slice(most)));
  return [shown, items.length > most && showAllButton(most, items.length, showRest)];
}

function showAllButton(shown, count, showRest) {
  const button = element("button", { type: "button", class: "show-all" }, `Show all ${number(count)}`);
  const onPaper = element("span", { class: "print-only" }, `The first ${shown} of ${number(count)}.`);
  const line = element("p", { class: "aside", tabindex: -1 }, button, onPaper);
  button.onclick = () => {
    showRest();
    // The keyboard's place on the page must outlive the button.
    line.focus({ preventScroll: true });
    line.replaceChildren();
  };
  return line;
}

/** A labelled menu, over content that is built again for each choice. */
function chooser(label, choices, contentFor) {
  const content = element("div", {}, contentFor(choices[0]));
  if (choices.length === 1) return content;
  const menu = element("select", {}, choices.map((choice) => element("option", {}, choice)));
  menu.onchange = () => content.replaceChildren(...present([contentFor(choices[menu.selectedIndex])]));
  return [element("label", { class: "chooser" }, `${label} `, menu), content];
}
