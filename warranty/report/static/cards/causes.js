// Why some units fail more than others: when they were built, the calendar, and their groups.

const EFFECTS = new Map([
  ["build", { title: "Risk by build period", axis: "Built", note: "A lasting step points to a change of design or supplier; a spike, to a bad batch." }],
  ["calendar", { title: "Risk by calendar period", axis: "Period of failure", note: "For units of all ages at once: a season, a campaign, or a change in how claims are handled." }],
]);

function effectCards(component) {
  const effects = seriesRows("effects", component);
  return [...EFFECTS].map(([kind, words]) => {
    const effect = effects.find((row) => row.kind === kind);
    if (!effect) return null;
    const rows = rowsOf({ period: effect.periods, factor: effect.factors, lower: effect.lowers, upper: effect.uppers });
    // Never narrower than half to double, lest noise fill the chart.
    const extent = [0.5, 2, ...valuesOf(rows, "lower"), ...valuesOf(rows, "upper")];
    const y = logAxis("Times the usual risk", extent, { label: ratio });
    const marks = [
      band(`${CONFIDENCE} range`, rangesOf(rows, "period", "lower", "upper")),
      line("Estimate", pointsOf(rows, "period", "factor")),
      level(1),
    ];
    return card(words, chart({ x: periodAxis(words.axis, effect.periods), y, marks }));
  });
}

function groupTestsCard(subject) {
  const columns = [
    subject.component == null && componentColumn("causes"),
    column("Compared by", "compared"),
    column("Test", "test", (test) => (test === "log-rank" ? "Log-rank" : "Gehan-Wilcoxon")),
    column("Chi-square", "chi_square", number),
    column("p-value", "p_value", pValue),
  ];
  const rows = tableRows("group_tests", subject).sort((one, other) => one.p_value - other.p_value);
  const note = "A p-value under 0.05 says that they do. With many components, expect one in twenty to say so by chance.";
  return card({ title: "Do the groups differ?", note }, table(rows, columns, { most: 20 }));
}

function groupCards(component) {
  return groupedBy(seriesRows("group_fits", component), "compared").map(([compared, fits]) => {
    const rows = seriesRows("group_curves", component).filter((row) => row.compared === compared);
    const marks = groupedBy(rows, "value").map(([value, some], at) => steps(value, pointsOf(some, "age", "failing"), nthLook(at)));
    const curves = rows.length && chart({ x: ageAxis(valuesOf(rows, "age")), y: shareAxis("Failed", valuesOf(rows, "failing")), marks });
    const columns = [
      column("Group", "value"),
      column("Units", "units", number),
      column("Failures", "failures", number),
      column("Shape", "shape", number, MINOR),
      column(`Failed by ${ageInWords(fits[0].age)}`, "failing", percent),
      boundColumns(),
    ];
    return [
      card({ title: `Failures by ${compared}`, note: "Kaplan-Meier curves, with no distribution assumed." }, curves),
      card({ title: `A Weibull for each ${compared}` }, table(fits, columns)),
    ];
  });
}
