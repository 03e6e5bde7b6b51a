// Probability paper: axes on which a distribution is a straight line.

// Winitzki's approximation of the normal quantile, which is closer than a pixel.
function normalScore(share) {
  const log = Math.log(4 * share * (1 - share));
  const part = 2 / (Math.PI * 0.147) + log / 2;
  return Math.sign(share - 0.5) * Math.sqrt(2 * (Math.sqrt(part * part - log / 0.147) - part));
}

const PAPERS = new Map([
  ["Weibull", { hasLogAge: true, scale: (share) => Math.log(-Math.log1p(-share)) }],
  ["Lognormal", { hasLogAge: true, scale: normalScore }],
  ["Normal", { hasLogAge: false, scale: normalScore }],
  ["Exponential", { hasLogAge: false, scale: (share) => -Math.log1p(-share) }],
]);

const isOnPaper = (share) => share > 0 && share < 1;

function paperAxis(shares, scale) {
  const low = smallest(shares) / 1.3;
  const high = Math.min(1.3 * largest(shares), (1 + largest(shares)) / 2);
  const small = multiplesBetween(-8, -1, 1).flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  const leastGap = (scale(high) - scale(low)) / 10;
  const tickValues = [];
  for (const share of [...small, 0.75, 0.9, 0.99]) {
    const hasRoom = !tickValues.length || scale(share) - scale(tickValues.at(-1)) > leastGap;
    if (share >= low && share <= high && hasRoom) tickValues.push(share);
  }
  const label = (share) => `${number(100 * share)}%`;
  return axis({ title: "Failed", low, high, tickValues, label, describe: percent, scale });
}
