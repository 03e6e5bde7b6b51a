// The reserve for units sold, rolled forward from the last closing date.

const ESTIMATE_CAUSES = [
  ["Claims against expectation", "from_claims"],
  ["Outlook", "from_outlook"],
  ["Cost of a claim", "from_cost"],
  ["Booked against refitted", "from_booking"],
];

/** A ledger must add up, so its amounts are not rounded as estimates are. */
const ledgerMoney = (amount) => signed(amount, withDecimals(Math.abs(amount), 2));

/** For a product, a component, or all products. */
function rollForwardCard(subject) {
  const rows = tableRows("roll_forward", subject).filter((row) => row.component === (subject?.component ?? null));
  if (!rows.length) return null;
  const total = (name) => sum(valuesOf(rows, name));
  const opened = isDated ? dateName(rows[0].opened) : `period ${rows[0].opened_number}`;
  const entries = [
    [`Reserve on ${opened}`, total("opening"), "total"],
    ["Warranties issued", total("issued")],
    ["Claims paid", -total("paid")],
    ["Change of estimate", total("change_of_estimate")],
    ["Reserve now", total("closing"), "total"],
  ];
  const note = "For the units sold, undiscounted. The cents make it add up; the reserves are estimates.";
  return card({ title: "Roll-forward", note }, waterfall(entries));
}

/** Each movement's bar starts where the one before it ended. */
function waterfall(entries) {
  let reached = 0;
  const spans = entries.map(([, amount, kind]) => [kind === "total" ? 0 : reached, (reached = kind === "total" ? amount : reached + amount)]);
  const most = largest(spans.flat()) || 1;
  const entry = ([words, amount, kind], at) => {
    const [left, right] = inOrder(spans[at]).map((edge) => (100 * Math.max(edge, 0)) / most);
    const bar = element("span", { class: kind ?? (amount < 0 ? "less" : "more"), style: `left: ${left}%; right: ${100 - right}%` });
    return [element("dt", {}, words), element("dd", { class: "track" }, bar), element("dd", {}, ledgerMoney(amount))];
  };
  return element("dl", { class: "signed-bars waterfall" }, entries.map(entry));
}

function changeOfEstimateCard(subject) {
  const rows = tableRows("roll_forward", subject).filter((row) => row.component != null);
  rows.sort((one, other) => Math.abs(other.change_of_estimate) - Math.abs(one.change_of_estimate));
  const columns = [
    !subject && productColumn(),
    subject?.component == null && componentColumn("cost"),
    column("Change", "change_of_estimate", moneyChange),
    ESTIMATE_CAUSES.map(([words, name]) => rows.some((row) => row[name]) && column(words, name, moneyChange, MINOR)),
  ];
  return card({ title: "Why the estimate changed" }, table(rows, columns, { most: 6 }));
}

/** A part of a reserve is no surer than the whole. */
function partOfReserve(amount, { reserve, reserve_upper: upper }) {
  return estimatedMoney(amount, upper && (amount * upper) / reserve);
}

function reservePage() {
  const only = products.length === 1 ? products[0] : null;
  const priced = products.filter((product) => product.reserve != null);
  const columns = [
    productColumn(),
    reserveColumn(),
    reserveBoundColumn(),
    column("For units sold", "reserve_sold", partOfReserve, FROM_ROW),
    column("Its present value", "present_value", partOfReserve, FROM_ROW),
    column("A unit built next", "next_cost_per_unit", estimatedMoney, MINOR),
  ];
  const note = "The liability arises at sale, so the figure to book is that for units sold. These are estimates, not accounting advice.";
  const howTo = priced.length && !tables.roll_forward && aside("For a roll-forward from the last closing date, set “from” under [ledger].");
  const none = !priced.length && paragraph("There is no reserve. It needs production, a warranty length and a cost for claims.");
  const content = [card({ title: "By product", note }, table(priced, columns)), rollForwardCard(only), changeOfEstimateCard(only), howTo, none];
  return { title: "Reserve", section: "reserve", content };
}
