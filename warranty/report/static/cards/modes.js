// The failure modes of a component that has several, and each step of the split between them.

const AGES_LISTED = 8;

function modesCard(component) {
  const rows = seriesRows("mode_fits", component);
  const hasThree = rows.some((row) => row.mode === 3);
  const names = hasThree ? ["Early", "Middle", "Late"] : ["Early", "Late"];
  const columns = [
    column("Mode", "mode", (mode) => names[mode - 1], { isLabel: true }),
    column("Fitted", "method", (method) => (method === "joint" ? "Together" : "Apart (Falcetta)")),
    column("Failures", "failures", number),
    column("Units open to it", "fraction", percent),
    column("Shape", "shape", fineNumber),
    column("Scale", "scale", fineNumber),
  ];
  return card({ title: hasThree ? "The three modes" : "The two modes" }, table(rows, columns));
}

function splitCards(component) {
  const splits = seriesRows("mode_splits", component).sort((one, other) => one.split - other.split);
  return splits.map((split) => [splitStepsCard(component, split), splitClassesCard(component, split)]);
}

function splitStepsCard(component, split) {
  const listed = (kind) => {
    const rows = seriesRows("mode_split_ages", component).filter((row) => row.split === split.split && row.kind === kind);
    return valuesOf(rows.slice(0, AGES_LISTED), "age").map(fineNumber).join(", ") + (rows.length > AGES_LISTED ? " …" : "");
  };
  const isFirst = split.split === 1;
  const sentences = [
    `The modes begin to mix at ${ageInWords(split.split_at)}, ${split.is_given ? "as given" : "by the joint fit"}. ` +
      `Failures before then: ${number(split.failures_before)}.`,
    split.early_shape === 1
      ? `The mean of the classes' hazards is ${fineNumber(split.rate)} per ${settings.unit}: an exponential ${isFirst ? "early" : "middle"} mode.`
      : `A Weibull fitted to those alone has shape ${fineNumber(split.early_shape)} and scale ${fineNumber(split.early_scale)}.`,
    `That mode has ${percent(split.share_before)} of its failures by then, so it holds ${number(split.early_total)} in all.`,
    split.failures_moved
      ? `Its quantiles at ${listed("simulated")} each move the nearest later failure to it: ${number(split.failures_moved)}, at ${listed("moved")}.`
      : "No later failure moves to it.",
  ];
  const title = isFirst ? "The split, by Falcetta's heuristic" : "The second split, of the failures left";
  return card({ title }, element("ol", {}, sentences.map((sentence) => element("li", {}, sentence))));
}

function splitClassesCard(component, { split }) {
  const classes = seriesRows("mode_split_classes", component).filter((row) => row.split === split);
  const columns = [
    column("From", "age_from", fineNumber),
    column("To", "age_to", fineNumber),
    column("Failures", "failures", number),
    column("Still to fail", "at_risk", number),
    column("Hazard", "hazard", fineNumber),
  ];
  return card({ title: split === 1 ? "Classes up to the split" : "Classes up to the second split" }, table(classes, columns, { most: 10 }));
}
