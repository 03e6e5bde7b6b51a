// The reserve, and what a unit costs under this warranty and under others.

function costTiles(subject) {
  const claimsOf = (share) => share != null && `${number(1000 * share)} first failures per 1,000 units`;
  return tiles(
    subject.cost_paid > 0 && tile("Paid so far", money(Math.round(subject.cost_paid)), `For ${counted(subject.claims_paid, "claim")}`),
    reserveTile(subject),
    subject.cost_per_claim != null &&
      tile("Cost of a claim", estimatedMoney(subject.cost_per_claim), inWords(COST_SOURCES)(subject.cost_source)),
    subject.cost_per_unit > 0 && tile("Cost of a unit so far built", estimatedMoney(subject.cost_per_unit), claimsOf(subject.claims_per_unit)),
    subject.next_cost_per_unit > 0 &&
      tile("Cost of a unit built next", estimatedMoney(subject.next_cost_per_unit), claimsOf(subject.next_claims_per_unit)),
  );
}

function remainingWarrantyCard(subject) {
  if (!subject.remaining_claims) return null;
  const parts = subject.component == null && subject.components > 1 ? about(subject, components) : [];
  parts.sort((one, other) => other.reserve - one.reserve || other.remaining_claims - one.remaining_claims);
  const rows = [subject, ...parts].map((row) => ({ ...row, extrapolated: false }));
  const columns = [
    parts.length && componentColumn("cost"),
    reserveColumn(),
    reserveBoundColumn(),
    column("First failures to come", "remaining_claims", (claims, row) => estimatedCount(claims, row.remaining_claims_upper), FROM_ROW),
    column("At most", "remaining_claims_upper", (upper, row) => estimatedCount(upper, row.remaining_claims), FROM_ROW),
    subject.unreported_claims > 0 && column("Failed, not yet reported", "unreported_claims", estimatedCount, MINOR),
    column("Cost of a claim", "cost_per_claim", estimatedMoney, MINOR),
    column("Cost per unit", "cost_per_unit", estimatedMoney, MINOR),
  ];
  const note = present([
    "For the units built so far, sold or not.",
    subject.reserve && "The reserve also pays for repeats and goodwill.",
    parts.length && "Upper bounds do not add up: the components will not all go badly at once.",
  ]).join(" ");
  return card({ title: "The rest of the warranty", note }, table(rows, columns, { most: 11 }));
}

function warrantyLengthsCard(subject) {
  const perThousand = (share) => (share == null ? NOTHING : number(1000 * share));
  const length = (warranty, row) => [ageInWords(warranty), row.is_current && badge("In force")];
  const columns = [
    column("Warranty", "warranty", length, { fromRow: true, isLabel: true }),
    column("First failures per 1,000", "claims_per_unit", perThousand),
    !subject.has_no_interval && [column("At least", "lower", perThousand, MINOR), column("At most", "upper", perThousand, MINOR)],
    column("Cost per unit", "cost_per_unit", estimatedMoney),
    column("Change", "extra_cost_per_unit", (extra) => (extra ? moneyChange(extra) : NOTHING)),
  ];
  return card({ title: "Other lengths of warranty" }, table(seriesRows("warranty_lengths", subject), columns));
}

function whatIfCard(product) {
  const columns = [
    column("Scenario", "scenario"),
    column(`Age, ${UNITS}`, "age", number),
    column("Failed now", "reliability_before", failingOf),
    column("Failed after", "reliability", failingOf),
    column("Claims per unit now", "claims_per_unit_before", number),
    column("Claims after", "claims_per_unit", number),
    column("Cost per unit now", "cost_per_unit_before", estimatedMoney),
    column("Cost after", "cost_per_unit", estimatedMoney),
    basisColumn(),
  ];
  return card({ title: "What if" }, table(tableRows("what_if", product), columns));
}
