// Build periods against each other, as the claims stand, with no model between.

function serviceWords(subject) {
  const start = productOf(subject).cohorts_count_from_sale ? "in service" : "since build";
  return `${isDated ? "Months" : "Periods"} ${start}`;
}

/** Each build period, with its first failures per 1,000 units in each month of age. */
function cohortsOf(subject) {
  const claims = seriesRows("cohort_claims", subject)[0]?.claims ?? [];
  if (!claims.some(Boolean)) return [];
  const cells = seriesRows("cohort_cells", productOf(subject));
  const rated = cells.map((cell, at) => ({ ...cell, rate: (1000 * claims[at]) / cell.units }));
  const name = periodFormat(valuesOf(cells, "built"));
  const alerts = about(subject, report.alerts).filter((alert) => alert.kind === "cohort");
  const hasAlert = (built) =>
    alerts.some(({ first_period: first, final_period: last }) => name(first) === name(built) || (first <= built && built <= last));
  const cohortOf = ([built, some]) => ({ built, name: name(built), cells: some, hasAlert: hasAlert(built) });
  return groupedBy(rated, "built").map(cohortOf);
}

function cohortAgeAxis(subject, cohorts, margin = 0) {
  const oldest = largest(cohorts.map((cohort) => cohort.cells.at(-1).month));
  const describe = (month) => `${serviceWords(subject)}: ${month}`;
  return linearAxis(serviceWords(subject), -margin, Math.max(oldest + margin, 1), { describe, leastStep: 1 });
}

function cohortLinesCard(subject) {
  // A build whose first months passed before the records began has no running total.
  const cohorts = cohortsOf(subject).filter((cohort) => cohort.cells[0].is_from_new);
  if (!cohorts.length) return null;
  const runningTotal = ({ cells }) => {
    let soFar = 0;
    return cells.map((cell) => ({ x: cell.month, y: (soFar += cell.rate) }));
  };
  const alerted = cohorts.filter((cohort) => cohort.hasAlert);
  const others = cohorts.filter((cohort) => !cohort.hasAlert);
  const isNewer = (cohort) => cohorts.indexOf(cohort) >= (2 * cohorts.length) / 3;
  const marks = [
    ...others.map((cohort) => line(null, runningTotal(cohort), isNewer(cohort) ? "newer" : "older")),
    ...alerted.map((cohort) => line(cohort.name, runningTotal(cohort), "alerted")),
  ];
  const key = (name, look) => line(name, [{}, {}], look);
  const legend = legendOf(present([
    key("Older builds", "older"),
    key("Newest third", "newer"),
    alerted.length && key(alerted.length > 3 ? "With an alert" : `Alert: ${valuesOf(alerted, "name").join(", ")}`, "alerted"),
  ]));
  const y = amountAxis("First failures per 1,000", marks.map((mark) => mark.points.at(-1).y));
  return card(
    { title: "Each build period as it ages", note: "A line for each build period. Only units old enough count." },
    chart({ x: cohortAgeAxis(subject, cohorts), y, marks, legend }),
  );
}

function isochronesCard(subject) {
  const rows = seriesRows("isochrones", subject);
  if (!rows.length) return null;
  const marks = rows.toReversed().flatMap((row, at) => {
    const points = rowsOf({ x: row.builds, y: row.rates, isProjected: row.projected });
    const firstProjected = points.findLastIndex((point) => !point.isProjected) + 1;
    const name = counted(row.month, isDated ? "month" : "period");
    const projected = firstProjected < points.length && points.slice(Math.max(firstProjected - 1, 0));
    return [
      line(name, points.slice(0, firstProjected), nthLook(at)),
      projected && (firstProjected ? unlisted : (mark) => mark)(line(`${name}, projected`, projected, `${nthLook(at)} projected`)),
    ];
  });
  const y = amountAxis("Claims per 1,000 units", rows.flatMap((row) => row.rates));
  const note = "Each line follows the builds at one age in service. Faint ends are projected, as those units are still too young.";
  return card({ title: "Claims per 1,000, by build period", note }, chart({ x: periodAxis("Built", rows[0].builds), y, marks }));
}

function cohortMapCard(subject) {
  const cohorts = cohortsOf(subject);
  if (!cohorts.length) return null;
  const highest = largest(cohorts.flatMap((cohort) => valuesOf(cohort.cells, "rate")));
  const y = axis({
    title: "Built",
    low: -0.5,
    high: cohorts.length - 0.5,
    tickValues: thinned([...cohorts.keys()], 7),
    label: (at) => cohorts[at].name,
  });

  function rowAt(x, { name, cells, hasAlert }, at) {
    const box = (look, first, last, ...children) =>
      percentRect(look, across(x, first - 0.5), across(x, last + 0.5), down(y, at + 0.5), down(y, at - 0.5), children);
    const squares = cells.map(({ month, rate }) => {
      const words = svgElement("title", {}, `Built ${name}. ${x.describe(month)}. ${number(rate)} per 1,000.`);
      return filled(box("cell", month, month, words), { "fill-opacity": 0.05 + (0.95 * rate) / highest }, []);
    });
    return [squares, hasAlert && box("outline", cells[0].month, cells.at(-1).month)];
  }

  const legend = element("span", { class: "legend" }, element("span", {}, "0", element("span", { class: "ramp" }), `${number(highest)} per 1,000`));
  const map = { draw: (x) => cohorts.map((cohort, at) => rowAt(x, cohort, at)) };
  return card(
    { title: "Build period by age", note: "A bad batch is a dark row; a bad season, a dark diagonal. Rows with an alert are outlined." },
    chart({ x: cohortAgeAxis(subject, cohorts, 0.5), y, marks: [map], legend }),
  );
}
