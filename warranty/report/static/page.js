// Draw a chart only when it comes into view, so that a thousand components stay quick.

const parsed = new WeakMap();

function dataOf(section) {
  if (!parsed.has(section)) parsed.set(section, JSON.parse(section.querySelector(":scope > script").textContent));
  return parsed.get(section);
}

function factsOf(section) {
  const product = section.closest(".product");
  const alerts = () => [...product.querySelectorAll(".component")].flatMap((each) => rowsOf(dataOf(each).alerts));
  return { ...product.dataset, ...section.dataset, product: dataOf(product), alerts };
}

function draw(area) {
  const section = area.closest(".component, .product");
  inView.unobserve(area);
  area.dataset.drawn = "";
  CHARTS[area.dataset.chart](area, dataOf(section), factsOf(section));
}

const inView = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => draw(entry.target)),
  { rootMargin: "400px" });

function fill(component) {
  if (!component.open || component.querySelector(".pair")) return;
  component.append(componentPanel(dataOf(component), factsOf(component)));
  component.querySelectorAll(".chart").forEach((area) => inView.observe(area));
}

const openCharts = () => [...document.querySelectorAll(".chart")].filter((area) => !area.closest("details:not([open])"));

document.querySelectorAll(".chart").forEach((area) => inView.observe(area));
document.querySelectorAll(".component[open]").forEach(fill);
document.addEventListener("toggle", ({ target }) => target.matches(".component") && fill(target), true);
document.querySelectorAll(".answer a").forEach((link) => (link.onclick = () => { document.querySelector(link.hash).open = true; }));

// Paper has a fixed width, so the charts are drawn again at it.
function redrawAt(width) {
  document.body.style.width = width;
  for (const area of openCharts()) {
    Plotly.purge(area);
    draw(area);
  }
}
addEventListener("beforeprint", () => {
  document.querySelectorAll(".remarks .more").forEach((more) => (more.open = true));
  redrawAt("1000px");
});
addEventListener("afterprint", () => redrawAt(""));
