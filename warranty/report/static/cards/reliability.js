// The share failing by age, and the lives that follow from it.

const boundColumns = () => [column("At least", "at_least", percent), column("At most", "at_most", percent)];

function ageMarks(subject, rows) {
  const product = productOf(subject);
  const first = rows.findIndex((row) => row.extrapolated);
  return [
    first >= 0 && product.is_observed && shade("Extrapolated", rows[first - 1]?.age ?? 0),
    product.is_warranty_end && rule(product.age, "warranty ends"),
  ];
}

/** The curves that could stand in for the one in use, and differ from it. */
function otherCurves(subject) {
  const inUse = seriesRows("failing", subject);
  const differs = ({ failing }) => failing.some((share, at) => share !== inUse[at].failing);
  return seriesRows("other_curves", subject).filter(differs);
}

function failingCard(subject, { withOthers = false } = {}) {
  const rows = seriesRows("failing", subject);
  const others = withOthers ? otherCurves(subject) : [];
  if (!rows.length) return null;
  const fromNew = (points) => [{ x: 0, y: 0 }, ...points];
  const ranges = subject.has_no_interval ? [] : rangesOf(rows, "age", "at_least", "at_most");
  const otherLine = ({ curve, failing }, at) =>
    line(curveName(curve), fromNew(rows.map((row, index) => ({ x: row.age, y: failing[index] }))), nthLook(at + 1));
  const marks = [
    ageMarks(subject, rows),
    band(`${CONFIDENCE} range`, [{ x: 0, low: 0, high: 0 }, ...ranges]),
    line(others.length ? "Model in use" : "Expected", fromNew(pointsOf(rows, "age", "failing"))),
    others.map(otherLine),
  ];
  // One wild curve or bound must not flatten the rest.
  const last = rows.at(-1).failing;
  const top = largest([last, ...valuesOf(ranges, "high"), ...others.map(({ failing }) => failing.at(-1))]);
  const y = shareAxis("Failed", [Math.min(top, 4 * last || top)]);
  const heading = {
    title: others.length ? "The model in use, beside others" : "Units failed, by age",
    note: subject.basis !== "claims" && `Based on ${basisInWords(subject.basis).replaceAll(";", ", and on")}.`,
  };
  return card(heading, chart({ x: ageAxis(valuesOf(rows, "age")), y, marks }));
}

function horizonsCard(subject) {
  const others = otherCurves(subject);
  const rows = seriesRows("failing", subject).map((row, at) => ({
    ...row,
    ...Object.fromEntries(others.map(({ curve, failing }) => [curve, failing[at]])),
    extrapolated: row.extrapolated && productOf(subject).is_observed,
    reliability: 1 - row.failing,
  }));
  const columns = [
    column("Age", "age", ageInWords, { isLabel: true }),
    column("Reliability", "reliability", reliability, MINOR),
    column("Failed", "failing", percent),
    !subject.has_no_interval && boundColumns(),
    others.map(({ curve }) => column(curveName(curve), curve, percent)),
  ];
  return card({ title: "Failed by each horizon" }, table(rows.filter((row) => row.is_horizon), columns));
}

function systemHazardCard(product) {
  const perThousand = (row) => ({ ...row, hazard: row.hazard && 1000 * row.hazard, density: row.density && 1000 * row.density });
  const rows = seriesRows("system_hazard", product).map(perThousand);
  if (!rows.length) return null;
  const marks = [
    ageMarks(product, rows),
    line("Of the survivors (hazard)", pointsOf(rows, "age", "hazard")),
    line("Of all built (density)", pointsOf(rows, "age", "density"), nthLook(1)),
  ];
  const y = amountAxis(`Failures per 1,000 each ${settings.unit}`, [...valuesOf(rows, "hazard"), ...valuesOf(rows, "density")]);
  return card({ title: "Failure rate, by age" }, chart({ x: ageAxis(valuesOf(rows, "age")), y, marks }));
}

function livesCard(subject) {
  const isProduct = subject.component == null;
  const rows = isProduct ? starredIfObserved(tableRows("system_lives", subject)) : seriesRows("lives", subject);
  const measure = (code) => (code === "mean" ? "Mean life" : `${code.slice(1)}% failed (${code})`);
  const life = (age) => number(rounded(age));
  const columns = [
    groupedBy(rows, "name").length > 1 && column("Life of", "name"),
    column("Measure", "measure", measure),
    column(`Age, ${UNITS}`, "life", life),
    !subject.has_no_interval && [column("At least", "lower", life), column("At most", "upper", life)],
  ];
  return card({ title: "Lives" }, table(rows, columns, { most: 8 }));
}

function subsystemsCard(product) {
  const columns = [
    column("Subsystem", "subsystem"),
    column(`Age, ${UNITS}`, "age", number),
    column("Failed", "failing", percent),
    !product.has_no_interval && boundColumns(),
  ];
  return card({ title: "Subsystems" }, table(starredIfObserved(tableRows("subsystems", product)), columns, { most: 12 }));
}

function inServiceCard(product) {
  const rows = tableRows("in_service", product);
  if (!rows.length) return null;
  const renewed = rows[0].replaced ? `, with a new ${rows[0].replaced}` : "";
  const columns = [
    column(`Further ${UNITS}`, "further_age", number),
    column("Reliability", "reliability", reliability),
    !product.has_no_interval && [column("At least", "lower", reliability), column("At most", "upper", reliability)],
  ];
  return card({ title: `A unit that works at ${ageInWords(rows[0].age)}${renewed}` }, table(rows, columns));
}

function availabilityCard(product) {
  const columns = [
    componentColumn(),
    column(`Mean life, ${UNITS}`, "mean_life", number),
    column("Repair time", "repair_time", number),
    column("Availability", "availability", reliability),
    basisColumn(),
  ];
  const heading = { title: "Availability", note: "Mean lives usually lie far past the ages observed." };
  return card(heading, table(tableRows("availability", product).reverse(), columns));
}

const ALLOCATIONS = new Map([
  ["classical", "the classical method"],
  ["minimum-effort", "the least effort"],
  ["balanced", "a balanced share"],
  ["agree", "the AGREE method"],
  ["cheapest", "the cheapest changes"],
]);

function allocationCards(product) {
  const columns = [
    column("Item", "item"),
    column("Now", "reliability", reliability),
    column("Needed", "allocated", reliability),
    column("Hazard times", "hazard_factor", number),
    column("Spares", "spares", number),
    column("Cost", "cost", money),
  ];
  return groupedBy(tableRows("allocation", product), "method").map(([method, rows]) => {
    const { target, age, system_now: now } = rows[0];
    const changed = method === "cheapest" ? rows : rows.filter((row) => row.hazard_factor !== 1);
    const heading = {
      title: `To reach the target, by ${inWords(ALLOCATIONS)(method)}`,
      note: `The target is a reliability of ${target} at ${ageInWords(age)}. It is ${reliability(now)} now.`,
    };
    return card(heading, table(changed, columns, { most: 15 }) ?? paragraph("Nothing needs to change."));
  });
}
