// The look that every chart shares.

const BLUE = "#1d5fa8", RED = "#c0392b", GREY = "#5b6b7a", INK = "#1b2733";
const OTHERS = ["#d9730d", "#1e8a5e", "#8a4fb5", "#b8960c", "#c2477f", "#2b9bb5", GREY];

// Plotly reads a little HTML in labels.
const label = (value) => String(value).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const times = (values, factor) => values.map((value) => (value == null ? null : value * factor));

function line(name, x, y, color, style = {}) {
  return { name: label(name), x, y, mode: "lines", line: { color, width: 2, ...style } };
}

function band(x, lower, upper) {
  const edge = { x, mode: "lines", line: { width: 0 }, showlegend: false };
  return [{ ...edge, y: lower, name: "at least" }, { ...edge, y: upper, name: "at most", fill: "tonexty", fillcolor: "rgba(29,95,168,.18)" }];
}

function verticalMark(x, words, dash = "dot") {
  return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: GREY, width: 1, dash },
    label: { text: words, textposition: "start", textangle: 0, xanchor: "right", yanchor: "bottom", font: { size: 11, color: GREY } } };
}

// Shade the ages past the oldest observed, and mark the warranty's end.
function ageMarks(curve, { limit }) {
  const marks = limit ? [verticalMark(Number(limit), "warranty ends")] : [];
  const first = curve.extrapolated.indexOf(true);
  if (first < 0) return marks;
  const x0 = first ? curve.age[first - 1] : 0, x1 = curve.age.at(-1);
  // Rising curves end at the top right, so the label goes there only if the shade is too narrow for it.
  const textposition = x0 < 0.65 * x1 ? "top left" : "top right";
  const area = { type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, line: { width: 0 } };
  // The shade lies under the grid, and its label over it.
  return [...marks, { ...area, fillcolor: "rgba(91,107,122,.08)", layer: "below" },
    { ...area, label: { text: "extrapolated", textposition, font: { size: 11, color: GREY } } }];
}

function plot(area, traces, xTitle, yTitle, { xaxis, yaxis, ...layout } = {}) {
  const axis = (title, own) => ({ title: { text: label(title), standoff: 8 }, gridcolor: "#edf0f3", zeroline: false,
    linecolor: "#c5ced6", automargin: true, fixedrange: true, exponentformat: "none", ...own });
  Plotly.react(area, traces, {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    margin: { l: 50, r: 12, t: 12, b: 40 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", font: { size: 11 } },
    showlegend: traces.filter((trace) => trace.showlegend !== false).length > 1,
    hovermode: "closest",
    xaxis: axis(xTitle, xaxis),
    yaxis: axis(yTitle, { rangemode: "tozero", ...yaxis }),
    ...layout,
  }, { displayModeBar: false, responsive: true });
}

// Winitzki's approximation, which is closer than a pixel.
function normalScore(share) {
  const log = Math.log(4 * share * (1 - share)), part = 2 / (Math.PI * 0.147) + log / 2;
  return Math.sign(share - 0.5) * Math.sqrt(2 * (Math.sqrt(part * part - log / 0.147) - part));
}

// On its own paper, a distribution is a straight line.
const PAPERS = {
  weibull: { logAge: true, height: (share) => Math.log(-Math.log1p(-share)) },
  lognormal: { logAge: true, height: normalScore },
  normal: { logAge: false, height: normalScore },
  exponential: { logAge: false, height: (share) => -Math.log1p(-share) },
};

function paperTicks(height, low, high) {
  const shares = [];
  for (let power = -8; power < 0; power++) shares.push(...[1, 2, 5].map((digit) => digit * 10 ** power));
  const ticks = [];
  for (const share of [...shares, 0.75, 0.9, 0.99]) {
    const at = height(share);
    if (at >= low && at <= high && (!ticks.length || at - height(ticks.at(-1)) > (high - low) / 12)) ticks.push(share);
  }
  return { tickvals: ticks.map(height), ticktext: ticks.map(percent), range: [low, high], rangemode: "normal" };
}
