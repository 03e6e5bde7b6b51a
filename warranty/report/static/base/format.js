// Numbers as people read them. Estimates and money follow warranty/words.py, so that the report
// and the terminal agree.

const NOTHING = "–";
const DAY = 24 * 60 * 60 * 1000;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const formatters = new Map();

function withDecimals(value, least, most = least) {
  const key = `${least} ${most}`;
  if (!formatters.has(key)) {
    const options = { minimumFractionDigits: least, maximumFractionDigits: most };
    formatters.set(key, new Intl.NumberFormat("en", options));
  }
  return formatters.get(key).format(value);
}

const toDigits = (value, digits) => Number(value.toPrecision(digits));

/** All of the whole digits, and decimals up to `digits` in all. */
function significant(value, digits, { keepsZeros = false } = {}) {
  if (value == null) return NOTHING;
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 1e12 || size < 1e-5) return value.toExponential(digits - 1);
  const decimals = Math.max(digits - 1 - Math.floor(Math.log10(size)), 0);
  return withDecimals(value, keepsZeros && !Number.isInteger(value) ? decimals : 0, decimals);
}

const number = (value) => significant(value, 3);
const fineNumber = (value) => significant(value, 4);
const reliability = (value) => (value == null ? NOTHING : value.toFixed(6));
const ratio = (value) => (value == null ? NOTHING : `${significant(value, 2)}×`);
const text = (value) => String(value ?? NOTHING);
const yesOrNo = (value) => (value ? "yes" : "no");
const capitalised = (words) => words[0].toUpperCase() + words.slice(1);

function percent(share) {
  if (share == null) return NOTHING;
  if (share !== 0 && Math.abs(share) < 1e-7) return "<0.00001%";
  return `${significant(toDigits(100 * share, 12), 3, { keepsZeros: true })}%`;
}

const wholePercent = (share) => `${Math.round(100 * share)}%`;
const failingOf = (surviving) => percent(surviving == null ? null : 1 - surviving);

function pValue(value) {
  if (value == null) return NOTHING;
  return value < 0.001 ? "<0.001" : value.toFixed(3);
}

/** An estimate to three digits, or to two if a bound is more than a tenth away. */
function rounded(value, ...bounds) {
  if (value == null) return null;
  const isFar = (bound) => bound != null && Math.abs(bound - value) > Math.abs(value) / 10;
  return toDigits(value, bounds.some(isFar) ? 2 : 3);
}

function estimatedCount(count, ...bounds) {
  if (count == null) return NOTHING;
  const shown = rounded(count, ...bounds);
  return shown >= 10 ? number(Math.round(shown)) : significant(shown, 2, { keepsZeros: true });
}

function signed(amount, digits) {
  return `${amount < 0 ? "−" : ""}${settings.currencySign}${digits}`;
}

function money(amount) {
  if (amount == null) return NOTHING;
  const size = Math.abs(amount);
  if (size > 0 && size < 0.1) return signed(amount, significant(size, 2));
  return signed(amount, withDecimals(size, size >= 100 || size === 0 ? 0 : 2));
}

const estimatedMoney = (amount, ...bounds) => money(rounded(amount, ...bounds));
const roughMoney = (amount) => money(amount == null ? null : toDigits(amount, 2));
const moneyChange = (amount) => (amount > 0 ? "+" : "") + estimatedMoney(amount);

/** For an axis: 1.5M rather than 1,500,000. */
function shortNumber(value) {
  const size = Math.abs(value);
  if (size >= 1e12) return number(value);
  if (size >= 1e9) return `${fineNumber(value / 1e9)}bn`;
  if (size >= 1e6) return `${fineNumber(value / 1e6)}M`;
  return fineNumber(value);
}

const shortMoney = (amount) => signed(amount, shortNumber(Math.abs(amount)));

function range(lower, upper, format) {
  return lower == null || upper == null ? null : `${format(lower)} to ${format(upper)}`;
}

function plural(noun) {
  return /^\p{L}{3,}$/u.test(noun) && !noun.endsWith("s") ? `${noun}s` : noun;
}

const counted = (count, noun) => `${number(count)} ${count === 1 ? noun : plural(noun)}`;

const UNITS = plural(settings.unit);
const CONFIDENCE = wholePercent(settings.confidence);
const ageInWords = (age) => counted(age, settings.unit);

function timeAhead(steps) {
  const length = steps * settings.step;
  return `next ${length === 1 ? settings.unit : ageInWords(length)}`;
}

// A period is one number: its first day's count from 1970, or its own number without dates.
const dateOf = (period) => new Date(period * DAY);

function dayName(period) {
  const date = dateOf(period);
  return `${date.getUTCDate()} ${monthName(period)}`;
}

function monthName(period) {
  const date = dateOf(period);
  return `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

const yearName = (period) => String(dateOf(period).getUTCFullYear());
const quarterName = (period) => `Q${Math.floor(dateOf(period).getUTCMonth() / 3) + 1} ${yearName(period)}`;
const dateName = (isoDate) => (isoDate == null ? NOTHING : dayName(Date.parse(isoDate) / DAY));

/** The usual gap between different values, or undefined if there is only one. */
function spacingOf(values) {
  const sorted = inOrder([...new Set(values)]);
  const gaps = inOrder(sorted.slice(1).map((value, at) => value - sorted[at]));
  return gaps[Math.floor(gaps.length / 2)];
}

/** Returns the format that suits these periods: by the day, month, quarter or year. */
function periodFormat(periods) {
  if (!isDated) return (period) => `Period ${number(period)}`;
  if (periods.some((period) => dateOf(period).getUTCDate() !== 1)) return dayName;
  const days = spacingOf(periods) ?? 0;
  const beginEvery = (months) => periods.every((period) => dateOf(period).getUTCMonth() % months === 0);
  if (days >= 365 && beginEvery(12)) return yearName;
  return days >= 89 && beginEvery(3) ? quarterName : monthName;
}
