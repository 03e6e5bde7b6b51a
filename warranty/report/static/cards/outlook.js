// The answers at the top of a page, for a product, a component or the whole business.

function reserveTile(subject) {
  const { reserve, reserve_upper: upper, reserve_sold: sold } = subject;
  if (!reserve) return null;
  return tile(
    "Reserve",
    estimatedMoney(reserve, upper),
    upper ? `${estimatedMoney(upper, reserve)} to be ${CONFIDENCE} sure` : "Or more: it has no upper bound",
    isApart(sold, reserve) && `${partOfReserve(sold, subject)} for units already sold`,
  );
}

const isApart = (part, whole) => part != null && part < 0.995 * whole;

const claimsAhead = (row) => estimatedCount(row.claims_ahead, row.claims_ahead_lower, row.claims_ahead_upper);

function claimsAheadRange(row) {
  return range(row.claims_ahead_lower, row.claims_ahead_upper, (bound) => estimatedCount(bound, row.claims_ahead));
}

/** A cost has no bounds of its own, and is no surer than its claims. */
function costAhead({ cost_ahead: cost, claims_ahead: claims, claims_ahead_lower, claims_ahead_upper }) {
  const bounds = claims ? [claims_ahead_lower, claims_ahead_upper].map((bound) => (cost * bound) / claims) : [];
  return estimatedMoney(cost, ...bounds);
}

function claimsTiles(subject) {
  if (!subject.claims_ahead) return null;
  const ahead = timeAhead(subject.steps_ahead);
  const between = claimsAheadRange(subject);
  return [
    tile(
      `Claims, ${ahead}`,
      claimsAhead(subject),
      between && `${CONFIDENCE} range: ${between}`,
      between && subject.has_no_interval && "Too narrow, as the figures given have none",
    ),
    subject.cost_ahead != null && tile(`Cost, ${ahead}`, costAhead(subject), "Of those same claims"),
  ];
}

function failingLabel(product) {
  return product.is_warranty_end ? "Failing in warranty" : `Failing by ${ageInWords(product.age)}`;
}

function failingTile(subject) {
  if (subject.failing == null) return null;
  const product = productOf(subject);
  const between = subject.at_most > 0 && range(subject.at_least, subject.at_most, percent);
  return tile(
    failingLabel({ ...product, age: subject.age }),
    (subject.has_no_interval ? "About " : "") + percent(subject.failing),
    between ? `${CONFIDENCE} range: ${between}` : "No range can be given",
    subject.extrapolated && product.is_observed && "Past the ages observed so far",
  );
}

const subjectTiles = (subject) => [reserveTile(subject), claimsTiles(subject), failingTile(subject)];

/** Sums over several products. Their ranges do not add up, so the sums have none. */
function totalTiles() {
  const total = report.total;
  const ahead = timeAhead(total.steps_ahead);
  const sumTile = (label, figure, format, note) => {
    const known = total[`products_with_${figure}`];
    const scope = known < total.products ? `Only ${known} of the ${total.products} products` : `Sum of ${known} products`;
    return total[figure] > 0 && tile(label, format(total[figure]), scope, note);
  };
  const sold = isApart(total.reserve_sold, total.reserve) && `${estimatedMoney(total.reserve_sold)} for units already sold`;
  return [
    sumTile("Reserve", "reserve", estimatedMoney, sold),
    sumTile(`Claims, ${ahead}`, "claims_ahead", estimatedCount, "Ranges are given by product"),
    sumTile(`Cost, ${ahead}`, "cost_ahead", estimatedMoney),
  ];
}
