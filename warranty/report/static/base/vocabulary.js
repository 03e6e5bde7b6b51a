// The marts' codes in plain words.

const DISTRIBUTIONS = new Map([
  ["weibull", "Weibull"],
  ["weibull3", "Three-parameter Weibull"],
  ["exponential", "Exponential"],
  ["lognormal", "Lognormal"],
  ["normal", "Normal"],
  ["gamma", "Gamma"],
]);

const ROLLUPS = new Map([
  ["joint", "fitted together"],
  ["joint, unguarded", "fitted together, extrapolated without caution"],
  ["split", "fitted apart"],
  ["early-mode", "counting the early one alone"],
  ["normalised-sum", "as a normalised sum"],
]);

const CURVES = new Map([
  ...[...ROLLUPS].map(([code, words]) => [code, `Modes ${words}`]),
  ["one mode", "As one mode"],
  ["pooled", "All builds and periods alike"],
  ["claims alone", "Without the experts"],
  ["supplied", "By the figures given"],
  ["fmea", "By the FMEA"],
  ["test", "By the tests"],
]);

const CLAIM_STATUSES = new Map([
  ["used", "Used"],
  ["duplicate", "Duplicate"],
  ["repeat", "Repeat repair: costed, but not fitted"],
  ["out_of_warranty", "Past the warranty: costed, but not fitted"],
  ["after_as_of", "After the as-of date"],
  ["before_claims_from", "Before the records begin"],
  ["no_production", "No matching production"],
  ["unmapped", "No component for its code"],
  ["invalid", "Could not be read"],
]);

const COST_SOURCES = new Map([
  ["given", "As set for this component"],
  ["claims", "The mean of its claims"],
  ["default", "The project's default"],
  ["product average", "The mean of the product's claims"],
]);

const AGE_CONVENTIONS = new Map([
  ["midpoint", "units start in the middle of their period, and fail anywhere in theirs"],
  ["interval", "a failure k periods on lies between ages k − 1 and k, as in Minitab and JMP"],
  ["exact", "a failure k periods on happens at age k, as in Weibull++"],
]);

const inWords = (vocabulary) => (code) => vocabulary.get(code) ?? text(code).replaceAll("_", " ");
const distributionName = inWords(DISTRIBUTIONS);
const curveName = inWords(CURVES);

function basisInWords(basis) {
  if (basis == null) return NOTHING;
  return basis.split(", ").map((each) => report.basisWords[each] ?? each).join("; ");
}

const basisColumn = () => column("Based on", "basis", basisInWords, { isMinor: true });

const PATTERNS = new Map([
  ["Wear-out", "Risk rises with age. Look to design life, materials and maintenance."],
  ["Early failures", "Risk falls with age. Look to assembly, suppliers and screening."],
  ["Random failures", "Risk does not clearly change with age. Look to overloads and margins."],
  ["Two modes", "It fails in two ways, one earlier and one later. Look for a cause of each."],
  ["Three modes", "It fails in three ways, at different ages. Look for a cause of each."],
  ["No failures", "None has failed yet."],
  ["Too few to tell", "Its failures cannot yet show how risk changes with age."],
]);

function shapeRange({ shape, shape_lower, shape_upper, adjusted_shape_lower, adjusted_shape_upper }) {
  // A change between builds passes for wear-out, or for early failures, in the plain shape.
  if (adjusted_shape_lower != null) return [adjusted_shape_lower, adjusted_shape_upper];
  // A shape that was supplied, or set as known, has no bounds.
  return shape_lower == null ? [shape - 0.1, shape + 0.1] : [shape_lower, shape_upper];
}

/** How a component fails: a key of PATTERNS, or null where its model has no Weibull shape. */
function patternOf(component) {
  const { status, modes, shape } = component;
  if (status === "no_failures") return "No failures";
  if (status === "few_failures" || status === "not_estimable") return "Too few to tell";
  if (shape == null) return null;
  if (modes > 1) return modes === 2 ? "Two modes" : "Three modes";
  const [lower, upper] = shapeRange(component);
  if (lower > 1) return "Wear-out";
  return upper != null && upper < 1 ? "Early failures" : "Random failures";
}
