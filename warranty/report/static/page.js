// Draw a chart only when it comes into view, so that a thousand components stay quick.

const parsed = new WeakMap(), waiting = new Set();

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
  waiting.delete(area);
  area.dataset.drawn = "";
  CHARTS[area.dataset.chart](area, dataOf(section), factsOf(section));
}

// One chart a frame, the nearest first, so that clicks get through and charts scrolled past cost nothing.
function drawNext() {
  const distance = (area) => Math.abs(area.getBoundingClientRect().top - innerHeight / 3);
  const [nearest] = [...waiting].sort((one, other) => distance(one) - distance(other));
  if (waiting.size > 1) drawSoon();
  if (nearest) draw(nearest);
}

const drawSoon = () => requestAnimationFrame(() => setTimeout(drawNext));

const inView = new IntersectionObserver((entries) => {
  if (!waiting.size) drawSoon();
  entries.forEach(({ target, isIntersecting }) => (isIntersecting ? waiting.add(target) : waiting.delete(target)));
}, { rootMargin: "400px" });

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
