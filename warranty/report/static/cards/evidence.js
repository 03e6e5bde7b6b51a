// Evidence from outside the field, for a product or for one of its components.

function evidenceCards(subject) {
  const shown = (heading, rows, columns) =>
    card(heading, table(rows, [subject.component == null && componentColumn("statistics"), columns]));
  return [fmeaCard, modelChecksCard, expertsCard, delphiCard, acceleratedTestsCard, limitStatesCard, designPointsCard].map(
    (cardOf) => cardOf(subject, shown),
  );
}

function fmeaCard(subject, shown) {
  const last = tableRows("fmea_ranking", productOf(subject)).at(-1);
  if (!last) return null;
  const note =
    `Over ${ageInWords(last.mission)} the product's reliability is ${fineNumber(last.system_before)}. ` +
    `With one spare beside each part marked for redundancy, it would be ${fineNumber(last.system_after)}. ` +
    "Scores are judgement, not measurement.";
  return shown({ title: "What the FMEA recommends", note }, tableRows("fmea_ranking", subject).filter((row) => row.recommendation), [
    column("Risk priority (RPN)", "rpn", number),
    column("Impact", "impact", number),
    column("RPN × impact", "rpni", number),
    column("Recommendation", "recommendation"),
    column("Dominant cause", "dominant_cause"),
    column("Reliability with the spares so far", "system_after", fineNumber),
    basisColumn(),
  ]);
}

function modelChecksCard(subject, shown) {
  return shown({ title: "Predicted against observed" }, tableRows("model_checks", subject), [
    column("Predicted by", "basis", basisInWords),
    column("Predicted failures", "predicted", number),
    column("Observed", "observed", number),
    column("Contradicted", "is_contradicted", yesOrNo),
    column("Still in use", "is_used", yesOrNo),
    column("Occurrence that the field supports", "proposed_occurrence", number),
  ]);
}

function expertsCard(subject, shown) {
  return shown({ title: "The experts' wear-out", note: `Ages are in ${UNITS}.` }, tableRows("expert_models", subject), [
    column("Answers", "experts", number),
    column("2% failed at", "t98", number),
    column("Half at", "t50", number),
    column("98% at", "t02", number),
    column("Failed at the first, by claims", "reliability_at_t98", failingOf),
    column("Wear-out shape", "wear_shape", number),
    column("Scale", "wear_scale", number),
    column("Used", "is_used", yesOrNo),
  ]);
}

const QUESTIONS = new Map([
  ["t98", "2% failed"],
  ["t50", "Half failed"],
  ["t02", "98% failed"],
]);

function delphiCard(subject, shown) {
  return shown({ title: "Delphi rounds" }, tableRows("delphi_rounds", subject), [
    column("Round", "round", number),
    column("Age with", "question", inWords(QUESTIONS)),
    column("Lower quartile", "q1", number),
    column("Median", "median", number),
    column("Upper quartile", "q3", number),
    column("Consensus", "consensus", percent),
    column("Enough", "has_consensus", yesOrNo),
  ]);
}

function acceleratedTestsCard(subject, shown) {
  return shown({ title: "Accelerated tests" }, tableRows("accelerated_tests", subject), [
    column("Model", "acceleration", capitalised),
    column("Stress", "stress", fineNumber),
    column("Units", "units", number),
    column("Failures", "failures", number),
    column("Acceleration", "acceleration_factor", number),
    column("Energy (eV) or power", "coefficient", number),
    column("Stress in use", "use_stress", fineNumber),
    column("Shape", "shape", number),
    column("Scale in use", "scale", number),
  ]);
}

function limitStatesCard(subject, shown) {
  const note =
    "The chance that one copy's margin is zero or less. The model takes the simulation's figure, or the exact " +
    "one for a plain stress against strength. The other three approximate it; FOSM takes every variable as normal.";
  return shown({ title: "Failure on first use", note }, tableRows("limit_states", subject), [
    column("Margin", "margin"),
    column("Chance of failing", "failure_probability", number),
    column("FOSM", "fosm", number),
    column("FORM", "form", number),
    column("SORM", "sorm", number),
    column("Simulation", "simulation", number),
    column("Its standard error", "standard_error", number),
    column("Index β", "reliability_index", number),
    column("Design point", "problem"),
  ]);
}

function designPointsCard(subject, shown) {
  const note = "The design point is the likeliest way to fail. The variable with the largest share matters most.";
  return shown({ title: "What to tighten", note }, tableRows("design_points", subject), [
    column("Variable", "variable"),
    column("Distribution", "distribution", capitalised),
    column("Mean", "mean", number),
    column("Deviation", "sd", number),
    column("At the design point", "design_value", number),
    column("Share", "share", percent),
  ]);
}
