// What has moved since the run before, and why.

/** The moves of one product's reserve, or of every product's. */
function movesOf(product) {
  return (product ? about(product, report.reserveMoves) : report.reserveMoves).filter((move) => move.component == null);
}

/** Amounts that add to or take from a total, as bars to either side of a line. */
function signedBars(amounts, format) {
  const most = largest(amounts.map(([, amount]) => Math.abs(amount))) || 1;
  const entry = ([words, amount]) => {
    const bar = element("span", { class: amount < 0 ? "less" : "more", style: `width: ${(50 * Math.abs(amount)) / most}%` });
    return [element("dt", {}, capitalised(words)), element("dd", { class: "track" }, bar), element("dd", {}, format(amount))];
  };
  return container("dl", "signed-bars", amounts.map(entry));
}

function reserveMove(product) {
  const moves = movesOf(product);
  if (!moves.length) return null;
  const change = sum(valuesOf(moves, "change"));
  const causes = Object.keys(moves[0].causes).map((words) => [words, sum(moves.map((move) => move.causes[words]))]);
  const lead = Math.abs(change) < 1 ? "The reserve is unchanged" : `The reserve is ${change > 0 ? "up" : "down"} ${estimatedMoney(Math.abs(change))}`;
  return [
    element("p", {}, element("b", {}, lead)),
    signedBars(causes.filter(([, amount]) => Math.abs(amount) >= 1), moneyChange),
    largestSurprise(product),
  ];
}

function largestSurprise(product) {
  const parts = (product ? about(product, report.reserveMoves) : report.reserveMoves).filter((move) => move.component != null);
  const [most] = parts.sort((one, other) => Math.abs(other.outlook) - Math.abs(one.outlook));
  if (parts.length < 2 || Math.abs(most.outlook) < 1) return null;
  const amount = element("span", { class: "unbroken" }, `(${moneyChange(most.outlook)}).`);
  return element("p", { class: "aside" }, "The outlook moved most for ", whereIs(most, product), " ", amount);
}

function changesCard() {
  const title = "Since the last run";
  if (report.run.id === 1) return card({ title }, aside("This is the first run. The next will say here what moved, and why."));
  const move = reserveMove();
  if (!move) return card({ title }, list(report.changes, { most: 3 }) ?? paragraph("Nothing has changed."));
  return card({ title, more: report.changes.length && link({ page: "data" }, "All changes") }, move);
}
