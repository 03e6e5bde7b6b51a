// An axis has a `title`, `ticks`, `position` (from a value to a share of its length, 0 to 1) and
// `describe` (from a value to words).

const TICKS_WANTED = 5;

/** The roundest step that cuts a span into about that many parts. */
function roundStep(span, parts = TICKS_WANTED) {
  const power = 10 ** Math.floor(Math.log10(span / parts));
  return power * [1, 2, 5, 10].find((times) => span / (times * power) <= parts + 1);
}

function multiplesBetween(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, at) => toDigits((first + at) * step, 12));
}

function axis({ title, low, high, tickValues, label, describe = label, scale = (value) => value }) {
  return {
    title,
    describe,
    ticks: tickValues.map((value) => ({ value, label: label(value) })),
    position: (value) => (scale(value) - scale(low)) / (scale(high) - scale(low)),
  };
}

/** From zero to a round number above the values. */
function amountAxis(title, values, { label = shortNumber, describe = number } = {}) {
  const most = largest(values) > 0 ? largest(values) : 1;
  const step = roundStep(most, 4);
  const high = Math.ceil(most / step - 1e-9) * step;
  return axis({ title, low: 0, high, tickValues: multiplesBetween(0, high, step), label, describe });
}

function shareAxis(title, shares) {
  return amountAxis(title, shares, { label: (share) => `${fineNumber(100 * share)}%`, describe: percent });
}

function linearAxis(title, low, high, { describe, leastStep = 0 }) {
  const step = Math.max(roundStep(high - low), leastStep);
  const tickValues = multiplesBetween(low, high, step);
  return axis({ title, low, high, tickValues, label: shortNumber, describe });
}

function ageAxis(ages) {
  return linearAxis(`Age, ${UNITS}`, 0, largest(ages) || 1, { describe: ageInWords });
}

function logAxis(title, values, { label = shortNumber, describe = label } = {}) {
  const positive = values.filter((value) => value > 0);
  const [low, high] = [smallest(positive) / 1.15, largest(positive) * 1.15];
  const powers = multiplesBetween(Math.log10(low) - 1, Math.log10(high), 1);
  const within = (digits) =>
    powers
      .flatMap((power) => digits.map((digit) => toDigits(digit * 10 ** power, 3)))
      .filter((value) => value >= low && value <= high);
  const choices = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1]].map(within);
  const tickValues = choices.find((some) => some.length <= 8) ?? thinned(choices.at(-1), 8);
  return axis({ title, low, high, tickValues, label, describe, scale: Math.log });
}

function thinned(values, most) {
  const every = Math.ceil(values.length / most);
  return values.filter((_, at) => at % every === 0);
}

/** Has room for a bar at each period. */
function periodAxis(title, periods) {
  const half = (spacingOf(periods) ?? 1) / 2;
  const [low, high] = [smallest(periods) - half, largest(periods) + half];
  const describe = periodFormat(periods);
  if (!isDated) return linearAxis(title, low, high, { describe, leastStep: Math.min(2 * half, 1) });
  return axis({ title, low, high, describe, ...dateTicks(periods, low, high, describe) });
}

/** Ticks at the starts of months, quarters or years; or at the periods, if they are few. */
function dateTicks(periods, low, high, describe) {
  const distinct = inOrder(new Set(periods));
  if (distinct.length <= 4 || high - low < 100) return { tickValues: thinned(distinct, 4), label: describe };
  const months = [1, 2, 3, 6, 12, 24, 60, 120].find((some) => (high - low) / (30.4 * some) <= 7) ?? 600;
  const monthOf = (period) => 12 * dateOf(period).getUTCFullYear() + dateOf(period).getUTCMonth();
  const tickValues = multiplesBetween(monthOf(low) + 1, monthOf(high), months).map(
    (month) => Date.UTC(Math.floor(month / 12), month % 12) / DAY,
  );
  return { tickValues, label: months >= 12 ? yearName : monthName };
}
