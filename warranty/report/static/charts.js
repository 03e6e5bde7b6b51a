// One function a chart. Each takes its area, its product's or component's data, and the page's facts.

function failingByAge(area, curve, others, facts) {
  const x = [0, ...curve.age], inPercent = (shares) => [0, ...times(shares, 100)];
  const traces = [...band(x, inPercent(curve.least), inPercent(curve.most)), line("in use", x, inPercent(curve.failing), BLUE, { width: 2.5 })];
  let top = Math.max(...curve.most);
  groupsOf(rowsOf(others), (row) => row.curve).forEach(([name, rows], at) => {
    const failing = rows.map((row) => row.failing);
    if (failing.every((share, n) => share === curve.failing[n])) return;
    traces.push(line(name, x, inPercent(failing), OTHERS[at % OTHERS.length], { dash: "dash", width: 1.6 }));
    top = Math.max(top, Math.min(failing.at(-1), 4 * curve.failing.at(-1)));
  });
  // One wild curve or bound must not flatten the rest.
  top = Math.min(top, 5 * curve.failing.at(-1) || top);
  plot(area, traces, `Age, ${facts.units}`, "Failed", { shapes: ageMarks(curve, facts), yaxis: { ticksuffix: "%", range: [0, 105 * top || 1] } });
}

// Each build period's claims per 1,000 units, by month in service.
function cohorts(data, facts) {
  const claims = data.cohort_claims.claims.flat();
  const cells = rowsOf(facts.product.cohort_cells).map((cell, at) => ({ ...cell, rate: (1000 * claims[at]) / cell.units }));
  const isDated = cells[0].built.includes("-"), name = (period) => (isDated ? period.slice(0, 7) : period);
  const alerts = new Set((data === facts.product ? facts.alerts() : rowsOf(data.alerts))
    .filter((alert) => alert.kind === "cohort").map((alert) => name(alert.period)));
  const lines = groupsOf(cells, (cell) => name(cell.built)).map(([built, some]) => ({ built, cells: some, hasAlert: alerts.has(built) }));
  return { lines, ageTitle: isDated ? "Months in service" : "Periods in service" };
}

function forecastAxis(forecast, facts) {
  return forecast.period[0] ? [forecast.period, "Period starting"]
    : [forecast.expected.map((_, at) => (at + 1) * facts.step), `Time ahead, ${facts.units}`];
}

const CHARTS = {
  system: (area, data, facts) => failingByAge(area, data.system_reliability, data.alternative_curves, facts),
  component: (area, data, facts) => failingByAge(area, data.component_reliability, data.alternative_curves, facts),

  systemHazard(area, { system_reliability: curve }, facts) {
    const traces = [line("hazard: of the survivors", curve.age, times(curve.hazard, 1000), BLUE),
      line("density: of all built", curve.age, times(curve.density, 1000), OTHERS[0], { dash: "dash" })];
    plot(area, traces, `Age, ${facts.units}`, `Per 1,000 and ${facts.unit}`, { shapes: ageMarks(curve, facts) });
  },

  pareto(area, { pareto }) {
    const room = area.clientWidth < 500 ? 7 : 15, most = room + (pareto.share.length === room + 1);
    const shares = pareto.share.slice(0, most);
    const names = pareto.element.slice(0, most).map((name) => label(name.length > 26 ? `…${name.slice(-25)}` : name));
    if (pareto.share.length > most) {
      names.push(`${pareto.share.length - most} others`);
      shares.push(pareto.share.slice(most).reduce((sum, share) => sum + share));
    }
    let sum = 0;
    const x = names.map((_, at) => at);
    plot(area, [{ name: "share", type: "bar", x, y: times(shares, 100), marker: { color: x.map((at) => (at < most ? BLUE : "#9aa8b5")) } },
      { ...line("cumulative", x, shares.map((share) => 100 * (sum += share)), OTHERS[0]), mode: "lines+markers" }],
    "", "Share", { xaxis: { tickvals: x, ticktext: names, autotickangles: [0, -45], ticklabeloverflow: "allow", showgrid: false }, yaxis: { ticksuffix: "%", range: [0, 105] } });
  },

  cohortLines(area, data, facts) {
    const { lines, ageTitle } = cohorts(data, facts);
    const traces = lines.map(({ built, cells, hasAlert }, at) => {
      let sum = 0;
      const color = hasAlert ? RED : `hsl(212, 62%, ${82 - (58 * at) / Math.max(lines.length - 1, 1)}%)`;
      return { ...line(built, cells.map((cell) => cell.month), cells.map((cell) => (sum += cell.rate)), color, { width: hasAlert ? 2.4 : 1.4 }),
        showlegend: at === 0 || at === lines.length - 1 || (hasAlert && lines.filter((each) => each.hasAlert).length < 6) };
    });
    plot(area, traces, ageTitle, "Cumulative claims per 1,000");
  },

  cohortMap(area, data, facts) {
    const { lines, ageTitle } = cohorts(data, facts);
    const months = Math.max(...lines.map(({ cells }) => cells.length));
    const z = lines.map(({ cells }) => Array.from({ length: months }, (_, month) => cells[month]?.rate ?? null));
    const shapes = lines.flatMap(({ hasAlert, cells }, at) => (hasAlert
      ? [{ type: "rect", x0: -0.5, x1: cells.length - 0.5, y0: at - 0.5, y1: at + 0.5, line: { color: RED, width: 1.2 } }] : []));
    plot(area, [{ type: "heatmap", z, y: lines.map(({ built }) => built), zmin: 0, hoverongaps: false,
      colorscale: [[0, "#eef3f9"], [0.5, "#5d95cf"], [1, "#0b2d55"]], colorbar: { thickness: 10, outlinewidth: 0, title: { text: "Claims per 1,000", side: "right" } },
      hovertemplate: "built %{y}, age %{x}: %{z:.3r}<extra></extra>" }],
    ageTitle, "Built", { shapes, xaxis: { showgrid: false }, yaxis: { type: "category", showgrid: false, nticks: 12, rangemode: "normal" } });
  },

  forecastPeriods(area, { forecast }, facts) {
    const [x, title] = forecastAxis(forecast, facts);
    plot(area, [{ type: "bar", name: "expected", x, y: forecast.expected, marker: { color: BLUE } }], title, "Claims");
  },

  forecast(area, { forecast }, facts) {
    const [x, title] = forecastAxis(forecast, facts);
    const traces = [...band(x, forecast.cumulative_lower, forecast.cumulative_upper), { ...line("expected", x, forecast.cumulative, BLUE), mode: x.length < 4 ? "lines+markers" : "lines" }];
    if (forecast.lognormal_cumulative.at(-1) !== forecast.cumulative.at(-1)) {
      traces.push(line("if lives are lognormal", x, forecast.lognormal_cumulative, OTHERS[0], { dash: "dash" }));
    }
    plot(area, traces, title, "Cumulative claims");
  },

  waits(area, { waits }, facts) {
    const traces = groupsOf(rowsOf(waits), (row) => row.kind).map(([kind, rows], at) => {
      let sum = 0;
      const shown = rows.filter((row) => (sum += row.share) - row.share < 0.997);
      return { type: "bar", name: kind.replace("_", " "), x: shown.map((row) => row.wait), y: shown.map((row) => 100 * row.share), marker: { color: [BLUE, OTHERS[0]][at] } };
    });
    plot(area, traces, `Wait, ${facts.units}`, "Share", { showlegend: true, yaxis: { ticksuffix: "%" } });
  },

  paper(area, data, facts) {
    const name = area.dataset.paper ?? "weibull", { logAge, height } = PAPERS[name], seen = data.survival_curves;
    const heights = (shares) => shares.map((share) => (share > 0 && share < 1 ? height(share) : null));
    const y = heights(seen.failing), own = fittedCurves(data).find(([distribution]) => distribution === name);
    const traces = [...band(seen.age, heights(seen.least), heights(seen.most)).map((edge) => ({ ...edge, hoverinfo: "skip", fillcolor: "rgba(91,107,122,.12)" })),
      { name: "observed", x: seen.age, y, text: seen.failing.map(percent), hoverinfo: "x+text", mode: "markers", marker: { color: INK, size: 5 } }];
    if (own) traces.push({ ...line(`one ${name}`, own[1], heights(own[2]), OTHERS[0], { dash: "dash" }), hoverinfo: "name" });
    traces.push({ ...line("model in use", seen.age, heights(seen.fitted), BLUE), hoverinfo: "name" });
    const shown = [...y, ...heights(seen.fitted)].filter((at) => at != null);
    const low = Math.min(...shown, height(0.5)), high = Math.max(...shown, low), room = 0.08 * (high - low) || 1;
    plot(area, traces, `Age, ${facts.units}`, "Failed", { xaxis: logAge ? { type: "log", dtick: "D2", minorloglabels: "complete" } : {}, yaxis: paperTicks(height, low - room, high + room) });
  },

  fits(area, data, facts) {
    const seen = data.survival_curves;
    const traces = fittedCurves(data).map(([name, x, failing], at) => line(name, x, times(failing, 100), OTHERS[at], { width: 1.4 }));
    traces.push({ name: "observed", x: seen.age, y: times(seen.failing, 100), mode: "markers", marker: { color: INK, size: 5 } });
    plot(area, traces, `Age, ${facts.units}`, "Failed", { yaxis: { ticksuffix: "%" } });
  },

  hazard(area, { actuarial_table: classes, mode_splits: split }, facts) {
    const x = classes.age_to.map((end, at) => (end + classes.age_from[at]) / 2);
    const traces = [{ type: "bar", name: "observed, ± one standard error", x, y: times(classes.hazard, 1000), width: classes.age_to.map((end, at) => 0.94 * (end - classes.age_from[at])),
      marker: { color: "#c3d0dd" }, error_y: { array: times(classes.hazard_error, 1000), color: GREY, thickness: 1, width: 2 } },
    line("model in use", x, times(classes.fitted_hazard, 1000), BLUE)];
    plot(area, traces, `Age, ${facts.units}`, `Per 1,000 at risk and ${facts.unit}`, { shapes: (split?.split_at ?? []).map((age) => verticalMark(age, "split", "dash")), yaxis: { rangemode: "nonnegative" } });
  },

  groups(area, data, facts) {
    const rows = rowsOf(data.group_curves).filter((row) => row.compared === area.dataset.compared);
    const traces = groupsOf(rows, (row) => row.value).map(([value, points], at) =>
      line(value, [0, ...points.map((row) => row.age)], [0, ...points.map((row) => 100 * row.failing)], [BLUE, ...OTHERS][at % 8], { shape: "hv" }));
    plot(area, traces, `Age, ${facts.units}`, "Failed", { showlegend: true, yaxis: { ticksuffix: "%" } });
  },
};

// The curves lie end to end, in the order of the fits by likelihood.
function fittedCurves({ distribution_fits: fits, distribution_curves: curves }) {
  const names = rowsOf(fits).filter((fit) => fit.estimator === "likelihood").map((fit) => fit.distribution);
  const points = curves?.age.length / names.length;
  return names.map((name, at) => [name, ...[curves.age, curves.failing].map((values) => values.slice(at * points, (at + 1) * points))]);
}
