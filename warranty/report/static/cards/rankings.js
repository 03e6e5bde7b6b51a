// Products and components side by side.

const claimsAheadColumn = (options) =>
  column(`Claims, ${timeAhead(report.total.steps_ahead)}`, "claims_ahead", (_, row) => claimsAhead(row), { ...FROM_ROW, ...options });

const costAheadColumn = (options) =>
  column(`Cost, ${timeAhead(report.total.steps_ahead)}`, "cost_ahead", (_, row) => costAhead(row), { ...FROM_ROW, ...options });

const reserveColumn = (options) =>
  column("Reserve", "reserve", (reserve, row) => estimatedMoney(reserve, row.reserve_upper), { ...FROM_ROW, ...options });

const reserveBoundColumn = (options) =>
  column(`To be ${CONFIDENCE} sure`, "reserve_upper", (upper, row) => estimatedMoney(upper, row.reserve), { ...FROM_ROW, ...options });

/** Rows of several products share a heading only if they count to the same point. */
function failingColumn(rows, options) {
  const labelOf = (row) => failingLabel({ ...productOf(row), age: row.age });
  const labels = new Set(rows.filter((row) => row.age != null).map(labelOf));
  if (labels.size <= 1) return column([...labels][0], "failing", percent, options);
  const withAge = (share, row) => (share == null ? NOTHING : `${percent(share)} by ${ageInWords(row.age)}`);
  return column("Failing", "failing", withAge, { ...FROM_ROW, ...options });
}

function withAlertCounts(rows) {
  const counts = new Map();
  for (const { product, component } of report.alerts) {
    for (const key of new Set([keyOf(product, null), keyOf(product, component)])) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return rows.map((row) => ({ ...row, alerts: counts.get(keyOf(row.product, row.component)) }));
}

const alertCountColumn = () => column("Alerts", "alerts", (count) => (count ? badge(number(count), "alert") : NOTHING));

function productsCard() {
  const rows = withAlertCounts(products).map((row) => ({ ...row, trend: row.claims_ahead ? row.product : null }));
  rows.sort((one, other) => other.reserve - one.reserve || other.claims_ahead - one.claims_ahead);
  const withRange = (_, row) => [claimsAhead(row), element("small", { class: "minor" }, claimsAheadRange(row))];
  const withBound = (reserve, row) => [
    estimatedMoney(reserve, row.reserve_upper),
    row.reserve_upper && element("small", { class: "minor" }, `${estimatedMoney(row.reserve_upper, reserve)} to be ${CONFIDENCE} sure`),
  ];
  const columns = [
    column("Product", "product", productLink),
    column("Trend in claims", "trend", (_, row) => trendOf(row), FROM_ROW),
    failingColumn(rows, MINOR),
    claimsAheadColumn({ format: withRange, isMinor: report.total.reserve > 0 }),
    costAheadColumn(MINOR),
    reserveColumn({ format: withBound }),
    alertCountColumn(),
  ];
  return card({ title: products.length > 1 ? "Products" : "Product", kind: "products" }, table(rows, columns, { most: 20 }));
}

function allComponentsLink(product) {
  return link(product ? { product: product.product, tab: "components" } : { page: "components" }, "All components");
}

/** Of one product, or of all. */
function costliestCard(product, most) {
  const rows = rankedBy(product ? about(product, components) : components, "cost_ahead").slice(0, most);
  const columns = [
    componentColumn(),
    !product && productColumn(),
    costAheadColumn({ hasBar: true }),
    product && column("Cost per unit", "cost_per_unit", estimatedMoney, MINOR),
  ];
  const withoutStars = rows.map((row) => ({ ...row, extrapolated: false }));
  return card({ title: "Components that cost most", more: allComponentsLink(product) }, table(withoutStars, columns));
}

/** A product's are ranked by their weight in its system; all products' together, by their share. */
function mostFailingCard(product, most) {
  const inSystem = (product ? about(product, components) : rankedBy(components, "failing")).filter((row) => row.rank);
  const rows = inSystem.slice(0, most);
  const isRedundant = product && tableRows("minimal_sets", product).length;
  const heading = {
    title: isRedundant ? "Components that matter most" : "Components that fail most",
    note: isRedundant && "In order of the reliability that the product would gain were each perfect.",
    more: allComponentsLink(product),
  };
  const columns = [
    componentColumn(),
    !product && productColumn(),
    failingColumn(rows, { hasBar: true }),
    product && column("Failures so far", "failures", number, MINOR),
  ];
  return card(heading, table(starredIfObserved(rows), columns));
}

/** With no field data at all, nothing lies past it. */
function starredIfObserved(rows) {
  return rows.map((row) => ({ ...row, extrapolated: row.extrapolated && productOf(row).is_observed }));
}

function componentsCard(product) {
  const some = product ? about(product, components) : components;
  const rows = withAlertCounts(starredIfObserved(some)).map((row) => ({ ...row, pattern: patternOf(row) }));
  rows.sort((one, other) => other.cost_ahead - one.cost_ahead);
  const columns = [
    componentColumn(),
    !product && productColumn(),
    column("How it fails", "pattern", text, MINOR),
    failingColumn(rows, { hasBar: true }),
    product && column("Rank by risk", "rank", number, MINOR),
    column("Failures so far", "failures", number, MINOR),
    product && column("Rank by failures", "rank_by_failures", number, MINOR),
    claimsAheadColumn(MINOR),
    costAheadColumn({ hasBar: true }),
    reserveColumn(MINOR),
    alertCountColumn(),
    rows.some((row) => row.basis !== "claims") && basisColumn(),
  ];
  const note = "Click a heading to sort by it. The share failing allows for the units' ages; a count of failures does not.";
  return card({ title: counted(rows.length, "component"), note }, table(rows, columns, { most: 50 }));
}

function horizonRankingCards(product) {
  const hasSeveralBases = product.bases?.length > 1;
  const columns = [
    componentColumn(),
    column("Rank", "rank", number),
    column("Failed", "failing", percent, { hasBar: true }),
    hasSeveralBases && basisColumn(),
  ];
  const cardAt = ([age, rows]) => card({ title: `Most critical at ${ageInWords(age)}` }, table(starredIfObserved(rows), columns));
  return product.components > 1 && groupedBy(tableRows("ranking", product), "age").map(cardAt);
}

function failureSharesCard(product) {
  const shares = tableRows("failure_shares", product);
  if (shares.length < 2) return null;
  let soFar = 0;
  const rows = shares.map((row) => ({ ...row, cumulative: (soFar += row.share) }));
  const columns = [
    column("Part", "element", componentLink, FROM_ROW),
    column("Share", "share", percent, { hasBar: true }),
    column("With those above", "cumulative", percent),
  ];
  const heading = { title: "What sets off a unit's failure", note: `Shares of the failures by ${ageInWords(rows[0].age)}.` };
  return card(heading, table(rows, columns, { most: 10 }));
}
