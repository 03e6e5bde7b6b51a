// The first screen: the answer for the whole business. It prints on two pages.

function summaryPage() {
  const only = products.length === 1 ? products[0] : null;
  const hasClaims = hasDatedClaims();
  const doubts = [...report.doubts, ...productDoubts()];
  const mainChart = claimsCard(products) ?? (only && failingCard(only));
  const alerts = hasClaims && (alertsCard(null, 3) ?? noAlertsCard());
  const content = [
    only && headlineOf(only),
    dataDoubtsBanner(),
    tiles(only ? subjectTiles(only) : totalTiles(), hasClaims && alertsTile()),
    element(
      "div",
      { class: "first-screen" },
      container("div", "stack", mainChart, productsCard()),
      container("div", "stack", changesCard(), alerts || doubtsCard(doubts, 4)),
    ),
    pairs(costliestCard(only, 6), mostFailingCard(only, 6), findingsCard(null, 4), alerts && doubtsCard(doubts, 3)),
  ];
  return { title: report.title, section: "summary", content };
}

function productDoubts() {
  const named = (product, doubt) => (products.length > 1 ? [productLink(product.product), `: ${doubt}`] : doubt);
  return products.flatMap((product) => product.doubts.map((doubt) => named(product, doubt)));
}

/** Doubts about the inputs can change every figure, so they are named above the figures. */
function dataDoubtsBanner() {
  if (!report.doubts.length) return null;
  const doubts = link({ page: "data" }, `${counted(report.doubts.length, "doubt")} about the data`);
  return element("p", { class: "banner" }, doubts, " could change these figures.");
}

function headlineOf(product) {
  return element("p", { class: "headline" }, element("b", {}, product.headline), " ", product.certainty);
}

function hasDatedClaims() {
  return products.some((product) => product.claims > 0 && product.units != null);
}

function noAlertsCard() {
  const why = hasDatedClaims()
    ? "No build or calendar period has clearly more failures than the others."
    : "None can be raised. They need production and dated claims.";
  return card({ title: "Alerts" }, aside(why));
}

function componentsPage() {
  return { title: "Components", section: "components", content: componentsCard(products.length === 1 ? products[0] : null) };
}

function alertsPage() {
  const news = container("div", "stack", alertsCard(null, 50) ?? noAlertsCard(), driversCard(null, 20));
  return { title: "Alerts and findings", section: "alerts", content: pairs(news, findingsCard(null, 50)) };
}
