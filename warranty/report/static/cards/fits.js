// A component's life data against the distributions that were fitted to them.

function modelCard(component) {
  const { model, status, shape, shape_lower, shape_upper, scale, modes, modes_p_value } = component;
  const between = range(shape_lower, shape_upper, number);
  const weibull =
    shape != null &&
    status !== "few_failures" &&
    `${between ? `One Weibull has shape ${number(shape)} (${between})` : `Its shape is ${number(shape)},`} and scale ${ageInWords(scale)}.`;
  const blurred = modes > 1 && `But it fails in ${modes === 2 ? "two" : "three"} ways, which that one shape blurs (p-value ${pValue(modes_p_value)}).`;
  const adjustedRange = range(component.adjusted_shape_lower, component.adjusted_shape_upper, number);
  const adjusted = adjustedRange && `Allowing for build and calendar effects, the shape is ${number(component.adjusted_shape)} (${adjustedRange}).`;
  const notes = tableRows("notices", component).filter((notice) => notice.level === "note");
  return card(
    { title: "The life model" },
    paragraph(model && `Model in use: ${model}.`, weibull, weibull && blurred, adjusted),
    list(valuesOf(notes, "message")),
  );
}

function fittedCurves(component) {
  return seriesRows("distribution_curves", component).map(({ distribution, ages, failing }) => ({
    name: distributionName(distribution),
    points: pointsOf(rowsOf({ age: ages, failing }), "age", "failing"),
  }));
}

function paperCard(component) {
  const rows = seriesRows("observed", component).filter((row) => row.age > 0);
  const onPaper = (points) => points.filter((point) => point.x > 0 && isOnPaper(point.y));
  const [observed, inUse] = ["failing", "fitted"].map((shares) => onPaper(pointsOf(rows, "age", shares)));
  if (!observed.length) return null;

  function chartOn(paper) {
    const { hasLogAge, scale } = PAPERS.get(paper);
    const ages = valuesOf(rows, "age");
    const own = fittedCurves(component).find((curve) => curve.name === paper);
    const ranges = rangesOf(rows, "age", "at_least", "at_most").filter(({ low, high }) => isOnPaper(low) && isOnPaper(high));
    const ownPoints = own && onPaper(own.points);
    return chart({
      x: hasLogAge ? logAxis(`Age, ${UNITS}`, ages, { describe: ageInWords }) : ageAxis(ages),
      y: paperAxis(valuesOf([...observed, ...inUse], "y"), scale),
      marks: [
        band(`${CONFIDENCE} range`, ranges, "observed"),
        own && unread(line(`One ${paper}`, ownPoints, nthLook(1))),
        line("Model in use", inUse),
        dots("Observed", observed, "observed"),
      ],
    });
  }

  const note = "On its own paper a distribution is a straight line. The points allow for units still running.";
  return card({ title: "Probability paper", note }, chooser("Paper", [...PAPERS.keys()], chartOn));
}

function hazardCard(component) {
  const classes = seriesRows("hazard_classes", component).filter((row) => row.hazard != null);
  if (!classes.length) return null;
  const points = classes.map(({ age_from, age_to, hazard, hazard_error, fitted_hazard }) => ({
    x: (age_from + age_to) / 2,
    width: age_to - age_from,
    y: 1000 * hazard,
    low: 1000 * Math.max(hazard - hazard_error, 0),
    high: 1000 * (hazard + hazard_error),
    fitted: fitted_hazard && 1000 * fitted_hazard,
  }));
  const marks = [
    bars("Observed", points),
    whiskers("± one standard error", rangesOf(points, "x", "low", "high"), "observed"),
    line("Model in use", pointsOf(points, "x", "fitted")),
    seriesRows("mode_splits", component).map((split) => rule(split.split_at, "split", { isAtHead: true })),
  ];
  const y = amountAxis(`Per 1,000 at risk each ${settings.unit}`, [...valuesOf(points, "high"), ...valuesOf(points, "fitted")]);
  const heading = { title: "Failure rate, by age", note: "The hazard: failures among the units that have lasted so long." };
  return card(heading, chart({ x: ageAxis(valuesOf(classes, "age_to")), y, marks }));
}

function distributionsChartCard(component) {
  const curves = fittedCurves(component);
  const observed = pointsOf(seriesRows("observed", component), "age", "failing");
  if (!curves.length) return null;
  const points = [...observed, ...curves.flatMap((curve) => curve.points)];
  const marks = [curves.map((curve, at) => unread(line(curve.name, curve.points, nthLook(at)))), dots("Observed", observed, "observed")];
  return card(
    { title: "Each distribution against the data", note: "The points are Kaplan-Meier's, or Turnbull's where intervals overlap." },
    chart({ x: ageAxis(valuesOf(points, "x")), y: shareAxis("Failed", valuesOf(points, "y")), marks }),
  );
}

const ESTIMATORS = new Map([
  ["rank-regression", ", by ranks"],
  ["known-shape", ", shape known"],
]);

function distributionsCard(component) {
  const name = (distribution, { estimator, is_used }) => [
    distributionName(distribution) + (ESTIMATORS.get(estimator) ?? ""),
    is_used && badge("In use"),
  ];
  const columns = [
    column("Distribution", "distribution", name, FROM_ROW),
    column("Shape", "shape", fineNumber),
    column("Scale", "scale", fineNumber),
    column("AIC above best", "aic_above_best", (above) => (above == null ? NOTHING : withDecimals(above, 1))),
  ];
  // The simulated p-value cannot go lower.
  const p = (value) => (value != null && value < 0.003 ? "under 0.003" : pValue(value));
  const goodness = seriesRows("goodness_of_fit", component).map((test) =>
    aside(
      `Goodness of fit (${distributionName(test.distribution)}): the p-value is ${p(test.chi_square_p_value)} by chi-square,`,
      `and ${p(test.ks_p_value)} by Kolmogorov-Smirnov. Under 0.05 speaks against it.`,
    ),
  );
  return card({ title: "Distributions, best first" }, table(seriesRows("distributions", component), columns), goodness);
}
