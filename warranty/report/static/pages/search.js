// Finding a product or a component by name.

const MOST_MATCHES = 12;

/** Without case or accents, so that "valvula" finds "Válvula". */
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function matchesFor(query) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  const fullName = (subject) => folded(`${productName(subject.product)} ${subject.component ?? ""}`);
  const matches = [...products, ...components].filter((subject) => words.every((word) => fullName(subject).includes(word)));
  // A name that is typed whole comes before the longer names that hold it.
  const isNamed = (subject) => words.includes(folded(subject.component ?? productName(subject.product)));
  return words.length ? [...matches.filter(isNamed), ...matches.filter((subject) => !isNamed(subject))] : [];
}

function matchLink({ product, component }) {
  const kind = element("small", {}, component == null ? "Product" : productName(product));
  return link({ product, component }, element("span", {}, component ?? productName(product)), kind);
}

function searchBox() {
  const label = "Find a product or component";
  const input = element("input", { type: "search", placeholder: label, "aria-label": label, autocomplete: "off" });
  const results = element("div", { class: "matches", "aria-live": "polite" });
  const box = element("form", { class: "search", role: "search" }, input, results);

  function clear() {
    input.value = "";
    results.replaceChildren();
  }

  input.oninput = () => {
    const matches = matchesFor(input.value);
    const hidden = matches.length - MOST_MATCHES;
    const remark = hidden > 0 ? `${number(hidden)} more: type more of the name.` : !matches.length && input.value && "Nothing has that name.";
    results.replaceChildren(...present([matches.slice(0, MOST_MATCHES).map(matchLink), aside(remark)]));
  };
  box.onsubmit = (event) => {
    event.preventDefault();
    results.querySelector("a")?.click();
  };
  box.onkeydown = (event) => {
    const stops = [input, ...results.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Escape") {
      clear();
      input.focus();
    }
  };
  addEventListener("click", ({ target }) => target !== input && clear());
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input) return;
    event.preventDefault();
    input.focus();
  });
  return box;
}
