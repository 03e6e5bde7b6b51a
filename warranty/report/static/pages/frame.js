// The frame around every page, and the way from an address to its page.
//
// A page is {title, content}, and may have `section` (its entry in the top bar), `trail` (links
// to the pages above it), `facts` (a line under its title) and `tabs`.

const SECTIONS = new Map([
  ["summary", { label: "Summary", pageOf: summaryPage }],
  ["components", { label: "Components", pageOf: componentsPage }],
  ["alerts", { label: "Alerts", pageOf: alertsPage }],
  ["reserve", { label: "Reserve", pageOf: reservePage }],
  ["data", { label: "Data", pageOf: dataPage }],
]);

// Pages are kept, so that going back finds a table sorted as it was left.
const builtPages = new Map();

function pageAt({ page = "summary", product, component, tab }) {
  if (component != null) {
    const subject = componentByKey.get(keyOf(product, component));
    return subject ? componentPage(subject, tab) : missingPage();
  }
  if (product != null) return productByName.has(product) ? productPage(productByName.get(product), tab) : missingPage();
  return SECTIONS.get(page)?.pageOf() ?? missingPage();
}

function missingPage() {
  const advice = element("p", {}, "The link may come from a run with other products or components. Search above, or go to the ", link({}, "summary"), ".");
  return { title: "This report has no such page", content: advice };
}

function asOfInWords() {
  const { asOf } = report.run;
  if (!asOf) return null;
  return `Claims up to ${isDated ? dateName(asOf) : `period ${asOf}`}`;
}

function laidOut({ title, trail, facts = [], tabs, content }) {
  const heading = element(
    "header",
    { class: "page-heading" },
    trail && element("nav", { class: "trail", "aria-label": "You are here" }, trail),
    element("h1", { tabindex: -1 }, title),
    aside(present([facts, asOfInWords()]).join(" · ")),
  );
  return element("div", { class: "stack" }, urgentBanner(), heading, tabs, content);
}

function showPage() {
  if (!builtPages.has(location.hash)) {
    const page = pageAt(currentPlace());
    builtPages.set(location.hash, { ...page, node: laidOut(page) });
  }
  const { title, section, node } = builtPages.get(location.hash);
  document.querySelector("main").replaceChildren(node);
  document.title = section === "summary" ? `${title}: warranty report` : `${title} · ${report.title}`;
  for (const entry of document.querySelectorAll(".sections a")) {
    entry.ariaCurrent = entry.dataset.section === section ? "page" : null;
  }
}

/** A new page starts at its top, and one that is returned to, where it was left. */
function onArrival() {
  const cameByTab = document.activeElement?.closest(".tabs");
  showPage();
  document.querySelector(cameByTab ? ".tabs [aria-current]" : "h1")?.focus({ preventScroll: true });
  scrollTo(0, history.state?.scrolled ?? 0);
}

function topBar() {
  const entry = ([section, { label }]) =>
    element("a", { href: addressOf({ page: section === "summary" ? null : section }), "data-section": section }, label);
  return element(
    "header",
    { class: "top-bar" },
    element("span", { class: "brand" }, "Warranty report"),
    element("nav", { class: "sections", "aria-label": "Sections" }, [...SECTIONS].map(entry)),
    searchBox(),
    element("button", { type: "button", class: "print", onclick: () => print() }, "Print"),
  );
}

function startReport() {
  const { id, started, version } = report.run;
  const footer = element("footer", {}, `${report.title} · Run ${id}, ${started} · warranty ${version}`);
  document.body.prepend(topBar(), element("main"), footer);
  history.scrollRestoration = "manual";
  addEventListener("click", ({ target }) => target.closest("a") && history.replaceState({ scrolled: scrollY }, ""));
  addEventListener("hashchange", onArrival);
  showPage();
}
