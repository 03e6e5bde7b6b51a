// A component's panel, built when it is first opened.

function componentPanel(data, facts) {
  const parts = [], restsOn = `Rests on: ${facts.basis}.`;
  if (data.survival_curves) {
    parts.push(paperFigure(), figure("hazard", "Hazard per unit at risk.", restsOn));
  }
  const splits = rowsOf(data.mode_splits).sort((one, other) => one.split - other.split);
  for (const split of splits) {
    const below = split === splits.at(-1) ? [modeTable(data)] : [];
    parts.push(element("div", "", splitSteps(data, split, facts), ...below), classTable(data, split));
  }
  if (data.component_reliability) {
    parts.push(figure("component", data.mode_fits ? "The roll-ups side by side." : "Units failed, by age.", restsOn));
    const lives = table("Lives", rowsOf(data.lives), [["Measure", "measure", text], [`Age, ${facts.units}`, "life", number], ["At least", "lower", number], ["At most", "upper", number]]);
    const beside = element("div", "", ...(data.alternative_curves ? [curveTable(data, facts)] : []), lives);
    if (data.forecast?.cumulative.at(-1) > 0) beside.append(forecastWords(data.forecast, facts));
    parts.push(beside);
  }
  if (data.distribution_fits) {
    parts.push(figure("fits", "Each distribution against the data.", "Points are Kaplan-Meier, or Turnbull where intervals overlap."), distributionTable(data));
  }
  for (const [compared, groups] of groupsOf(rowsOf(data.group_fits), (row) => row.compared)) {
    const chart = figure("groups", `By ${compared}.`, "Kaplan-Meier curves, from the claims.");
    chart.lastChild.dataset.compared = compared;
    parts.push(chart, table(`A Weibull for each ${compared}`, groups, [["Group", "value", text], ["Units", "units", number], ["Failures", "failures", number],
      ["Shape", "shape", number], [`Failed by ${number(groups[0].age)}`, "failing", percent], ["At least", "least", percent], ["At most", "most", percent]]));
  }
  if (data.cohort_claims?.claims.flat().some(Boolean)) {
    parts.push(figure("cohortLines", "Claims per 1,000 units, by build period."), figure("cohortMap", "Build period by age."));
  }
  return element("div", "pair", ...parts);
}

function paperFigure() {
  const choice = element("select", "", ...Object.keys(PAPERS).map((name) => element("option", "", name)));
  choice.ariaLabel = "Kind of probability paper";
  const chart = figure("paper", "Probability paper:", choice, " The points allow for running units.");
  choice.onchange = () => {
    chart.lastChild.dataset.paper = choice.value;
    draw(chart.lastChild);
  };
  return chart;
}

function splitSteps(data, split, { units, unit }) {
  const ages = rowsOf(data.mode_split_ages).filter((row) => row.split === split.split);
  const title = split.split === 1 ? "The split, by Falcetta's heuristic" : "The second split, of the failures left";
  const listed = (kind) => {
    const some = ages.filter((row) => row.kind === kind);
    return some.slice(0, 8).map((row) => number(row.age)).join(", ") + (some.length > 8 ? " …" : "");
  };
  const early = split.early_shape === 1 ? `The mean of the classes' hazards is ${number(split.rate)} per ${unit}: an exponential ${split.split === 1 ? "early" : "middle"} mode.`
    : `A Weibull fitted to those alone has shape ${number(split.early_shape)} and scale ${number(split.early_scale)}.`;
  const steps = [
    `The modes begin to mix at ${number(split.split_at)} ${units}, ${split.is_given ? "as given" : "by the joint fit"}. ${number(split.failures_before)} failures come before.`,
    early,
    `That mode has ${percent(split.share_before)} of its failures by then, so it holds ${number(split.early_total)} in all.`,
    split.failures_moved ? `Its quantiles at ${listed("simulated")} each move the nearest later failure to it: ${number(split.failures_moved)}, at ${listed("moved")}.`
      : "No later failure moves to it.",
  ];
  return element("div", "", element("h4", "", title), element("ol", "", ...steps.map((step) => element("li", "", step))));
}

function modeTable(data) {
  const hasThree = data.mode_fits.mode.includes(3), names = hasThree ? ["early", "middle", "late"] : ["early", "late"];
  const modes = rowsOf(data.mode_fits).map((row) => ({ ...row, name: `${names[row.mode - 1]}, ${row.method}` }));
  return table(hasThree ? "The three modes" : "The two modes", modes, [["Mode", "name", text], ["Failures", "failures", number],
    ["Units open to it", "fraction", percent], ["Shape", "shape", number], ["Scale", "scale", number]]);
}

function classTable(data, { split }) {
  const classes = rowsOf(data.mode_split_classes).filter((row) => row.split === split);
  return table(split === 1 ? "Classes up to the split" : "Classes up to the second split", classes.slice(0, 20), [["From", "age_from", number],
    ["To", "age_to", number], ["Failures", "failures", number], ["Still to fail", "at_risk", number], ["Hazard", "hazard", number]]);
}

function curveTable({ component_reliability: used, alternative_curves: others }, { units }) {
  const curves = groupsOf(rowsOf(others), (row) => row.curve).map(([name, rows]) => ({ name, ...rows.map((row) => row.failing) }));
  const horizons = used.age.flatMap((age, at) => (used.is_horizon[at] ? [[`By ${number(age)} ${units}`, at, percent]] : []));
  return table("Failed, on each curve", [{ name: "in use", ...used.failing }, ...curves], [["Curve", "name", text], ...horizons.slice(-3)]);
}

const ESTIMATORS = { "rank-regression": ", by ranks", "known-shape": ", shape known" };

function distributionTable(data) {
  const fits = rowsOf(data.distribution_fits).map((fit) => ({ ...fit,
    name: fit.distribution + (ESTIMATORS[fit.estimator] ?? "") + (fit.is_used ? " (used)" : ""),
    aic_above_best: Math.round(10 * fit.aic_above_best) / 10 }));
  const shown = table("Distributions, best first", fits, [["Distribution", "name", text], ["Shape", "shape", number], ["Scale", "scale", number], ["AIC above best", "aic_above_best", number]]);
  const p = (value) => (value == null ? "–" : value < 0.003 ? "under 0.003" : value.toFixed(3));
  for (const test of rowsOf(data.goodness_of_fit)) {
    shown.append(element("p", "aside", `Goodness of fit of one ${test.distribution}: p is ${p(test.chi_square_p_value)} by chi-square and ${p(test.ks_p_value)} by Kolmogorov-Smirnov. Under 0.05 speaks against it.`));
  }
  return shown;
}

function forecastWords(forecast, { step, units }) {
  const [expected, least, most] = [forecast.cumulative, forecast.cumulative_lower, forecast.cumulative_upper].map((values) => number(Math.round(10 * values.at(-1)) / 10));
  return element("p", "", `Expect ${expected} claims in the next ${number(forecast.cumulative.length * step)} ${units} (${least} to ${most}).`);
}
