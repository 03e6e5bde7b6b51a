// What was read, and what the results assume.

function dataPage() {
  const doubts = card({ title: "Doubts about the data", kind: "doubts" }, list(report.doubts, { most: 50 }));
  const changes = card({ title: "Since the last run" }, list(report.changes, { most: 10 }));
  const content = [doubts, changes, auditCard(), pairs(assumptionsCard(), readingCard()), productTermsCard()];
  return { title: "Data and assumptions", section: "data", content };
}

function auditCard() {
  const rows = tableRows("audit");
  const columns = [
    column("What became of them", "status", inWords(CLAIM_STATUSES)),
    column("Rows", "rows", number),
    column("Claims", "claims", number),
    column("For example", "reason"),
  ];
  const heading = {
    title: `${counted(sum(valuesOf(rows, "rows")), "row")} of claims read`,
    note: "Each row's status and reason are in the warehouse, in marts.claim_audit. Rows that [only] leaves out are counted below, for each file.",
  };
  return card(heading, table(rows, columns));
}

function assumptionsCard() {
  const hasClaims = Boolean(tables.audit);
  const hasMoney = products.some((product) => product.cost_ahead != null);
  const modes = settings.modesAlpha
    ? `${settings.mostModes === 3 ? "Two and three" : "Two"} failure modes are tested for at level ${settings.modesAlpha}.`
    : "The test for a second failure mode is off.";
  const assumptions = present([
    hasClaims && `Ages follow the ${settings.ages} convention: ${AGE_CONVENTIONS.get(settings.ages)}. Another convention, set by ages under [analysis], can give a quite different forecast.`,
    hasClaims && "No failure is reported after the warranty ends, and every one before is. One component's failure does not stop the watch on another.",
    hasClaims && settings.isPooled && "The forecast takes all build periods, and all calendar periods, to be alike.",
    "Components fail independently, and any one stops the product unless a diagram says otherwise.",
    `${modes} Where there are several, the results take them ${inWords(ROLLUPS)(settings.rollup)}.`,
    `With under 5 failures, a component's Weibull shape is taken as ${number(settings.fixedShape)}.`,
    `Ranges are at ${CONFIDENCE}. They take the distribution as right, so they say least where results are extrapolated.`,
    "Estimates are rounded to three digits, or to two where their range is wide. The warehouse has them in full.",
    hasMoney && !settings.currencySign && "Money is in the currency of the inputs. To name it, set currency under [costs].",
  ]);
  return card({ title: "Assumptions" }, list(assumptions));
}

function readingCard() {
  const notes = tableRows("notices").filter((notice) => notice.level === "note" && notice.component == null);
  const itemOf = ({ product, message }) => [product != null && products.length > 1 && [productLink(product), ": "], message];
  return card({ title: "How the inputs were read" }, list(notes, { most: 12, itemOf }));
}

function productTermsCard() {
  const rows = products.filter((product) => product.units != null).map((product) => ({ ...product, extrapolated: false }));
  const columns = [
    column("Product", "product", productLink),
    column("Units built", "units", number),
    column(`Warranty, ${UNITS}`, "warranty", number),
    column("Grace", "grace", number),
    column("Ages count from", "ages_from"),
  ];
  return card({ title: "Terms of each product" }, table(rows, columns));
}
