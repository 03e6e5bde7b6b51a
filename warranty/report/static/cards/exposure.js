// How long and how hard the units have really been in use.

const WAITS = new Map([
  ["sales_lag", { title: "From build to sale", counted: "Share of units" }],
  ["reporting_delay", { title: "From failure to report", counted: "Share of claims" }],
]);
// The longest waits are too rare to see, and would squeeze the rest.
const SHARE_OF_WAITS_DRAWN = 0.997;

function waitCards(product) {
  return groupedBy(seriesRows("waits", product), "kind").map(([kind, rows]) => {
    let soFar = 0;
    const shown = rows.filter((row) => (soFar += row.share) - row.share < SHARE_OF_WAITS_DRAWN);
    const waits = valuesOf(shown, "wait");
    const half = (spacingOf(waits) ?? 1) / 2;
    const x = linearAxis(`Wait, ${UNITS}`, -half, largest(waits) + half, { describe: ageInWords, leastStep: 2 * half });
    const words = WAITS.get(kind);
    const marks = [bars(words.counted, pointsOf(shown, "wait", "share"))];
    return card(words, chart({ x, y: shareAxis(words.counted, valuesOf(shown, "share")), marks }));
  });
}

function correctionsCard(subject) {
  const columns = [
    subject.component == null && componentColumn("statistics"),
    column("Failing, uncorrected", "uncorrected_failing", percent),
    column("Failing, corrected", "failing", percent),
    column("Shape, uncorrected", "uncorrected_shape", number),
    column("Shape, corrected", "shape", number),
  ];
  const rows = tableRows("exposure_corrections", subject).sort((one, other) => other.failing - one.failing);
  const heading = { title: "What allowing for lag, delay and usage changed", note: "In a single Weibull." };
  return card(heading, table(rows, columns, { most: 10 }));
}

function usageCard(subject) {
  const [rate] = tableRows("usage_rates", productOf(subject));
  if (!rate) return null;
  const source = rate.source === "given" ? "as given" : "estimated from failed units";
  const columns = [
    subject.component == null && componentColumn("statistics"),
    column("Failures", "failures", number),
    column("Shape", "shape", number),
    column("Scale", "scale", (scale) => number(rounded(scale))),
    column("10% failed (B10)", "b10", (life) => number(rounded(life))),
    column("Failed by the limit", "reliability_at_limit", failingOf),
  ];
  return card(
    { title: `Life in ${rate.usage_unit}` },
    paragraph(
      `The median unit runs ${number(rounded(rate.median_rate))} ${rate.usage_unit} per ${settings.unit} (${source}).`,
      rate.covered_to_end != null &&
        `${failingOf(rate.covered_to_end)} of units pass ${number(rate.usage_limit)} ${rate.usage_unit} before the warranty's time is up.`,
    ),
    table(tableRows("usage_fits", subject), columns, { most: 10 }),
  );
}
