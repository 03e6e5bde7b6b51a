// Claims as they came, and as they are forecast.

/** The steps ahead, each at its period. Without a calendar, that is the time from now. */
function forecastRows(subject) {
  const rows = seriesRows("forecast", subject);
  if (!(rows.at(-1)?.cumulative_all > 0)) return [];
  return rows.map((row) => ({ ...row, period: row.period ?? row.step * settings.step }));
}

const pastRows = (subject) => seriesRows("past", subject);

/** Adds up several subjects' rows, whose periods may differ in length. */
function summedByPeriod(rowsOfEach) {
  const withRows = rowsOfEach.filter((rows) => rows.length);
  if (withRows.length <= 1) return withRows.flat();
  const covers = (row, period) => row.period <= period && period <= (row.period_end ?? row.period);
  const sumAt = (period) => {
    const rows = present(withRows.map((some) => some.find((row) => covers(row, period))));
    const added = (figure) => (valuesOf(rows, figure).length ? sum(valuesOf(rows, figure)) : null);
    const isForeseen = rows.every((row) => row.foreseen != null);
    const claims = added("claims");
    // The margins of independent forecasts add as squares.
    const margin = (bound) => Math.hypot(...rows.map((row) => row[bound] - row.claims));
    const bounds = added("upper") != null && { lower: Math.max(claims - margin("lower"), 0), upper: claims + margin("upper") };
    return { period, claims, ...bounds, cost: added("cost"), foreseen: isForeseen ? added("foreseen") : null };
  };
  return inOrder(new Set(valuesOf(withRows.flat(), "period"))).map(sumAt);
}

const hasCalendar = (subject) => productOf(subject).units != null;
const hasUnrecordedParts = ({ product, component }) =>
  component == null && components.some((each) => each.product === product && each.claims_ahead && !each.claims_paid && !each.basis.startsWith("claims"));

function timeAxis(subject, rows) {
  const periods = valuesOf(rows, "period");
  if (hasCalendar(subject)) return periodAxis(isDated ? "Reported in" : "Period reported", periods);
  const half = settings.step / 2;
  const describe = (time) => `Up to ${ageInWords(time)} from now`;
  return linearAxis(`Time from now, ${UNITS}`, half, largest(periods) + half, { describe, leastStep: settings.step });
}

/** The main chart: the past joined to the future, for one subject or the sum of several. */
function claimsCard(allSubjects) {
  // Time from now, for a ready life table, cannot share an axis with a calendar.
  const subjects = allSubjects.some(hasCalendar) ? allSubjects.filter(hasCalendar) : allSubjects;
  const past = summedByPeriod(subjects.map(pastRows));
  const ahead = summedByPeriod(subjects.map(forecastRows));
  if (!ahead.length && !past.some((row) => row.claims)) return null;
  const rows = [...past, ...ahead];
  const x = timeAxis(subjects[0], rows);
  const today = past.length && ahead.length && rule((past.at(-1).period + ahead[0].period) / 2, "now", { isAtHead: true });
  const perStep = settings.step === 1 ? `per ${settings.unit}` : `per ${ageInWords(settings.step)}`;

  function claimsChart() {
    const ranges = rangesOf(ahead, "period", "lower", "upper");
    const earlierRanges = rangesOf(past, "period", "foreseen_lower", "foreseen_upper");
    const values = [valuesOf(rows, "claims"), valuesOf(past, "foreseen"), valuesOf([...ranges, ...earlierRanges], "high")];
    const marks = [
      bars("Reported", pointsOf(past, "period", "claims")),
      unlisted(whiskers("Its range", earlierRanges)),
      dots("Earlier forecast", pointsOf(past, "period", "foreseen"), "main hollow"),
      line("Forecast", pointsOf(ahead, "period", "claims")),
      band(`${CONFIDENCE} range`, ranges),
      today,
    ];
    return chart({ x, y: amountAxis(`Claims ${perStep}`, values.flat()), marks });
  }

  function costChart() {
    const y = amountAxis(`Cost ${perStep}`, valuesOf(rows, "cost"), { label: shortMoney, describe: estimatedMoney });
    const marks = [bars("Reported", pointsOf(past, "period", "cost")), line("Forecast", pointsOf(ahead, "period", "cost")), today];
    return chart({ x, y, marks });
  }

  const heading = {
    title: past.length ? "Claims so far, and to come" : "Claims to come",
    note: ahead.length && [
      hasCalendar(subjects[0]) && !subjects.some((subject) => subject.has_future_units) && "The forecast is for the units built so far.",
      past.some((row) => row.claims) && subjects.some(hasUnrecordedParts) && "It includes components whose past claims are not in the data.",
      subjects.length > 1 && "Its range takes the products to be independent.",
      subjects.some((subject) => subject.has_no_interval) && "Its range is too narrow, as some figures given have none.",
    ],
  };
  const choices = rows.some((row) => row.cost) ? ["Claims", "Cost"] : ["Claims"];
  return card(heading, chooser("Show", choices, (shown) => (shown === "Cost" ? costChart() : claimsChart())));
}

function earlierForecastsCard(subject) {
  const verdict = ({ actual, lower, upper }) => (actual > upper ? "Above it" : actual < lower ? "Below it" : "Within it");
  const rows = seriesRows("earlier_forecasts", subject).map((row) => ({ ...row, verdict: verdict(row) }));
  const day = isDated ? dayName : (period) => `Period ${period}`;
  const between = (_, row) => range(row.lower, row.upper, (bound) => estimatedCount(bound, row.claims));
  const columns = [
    column("Made as of", "made", day, { isLabel: true }),
    column("Up to", "last_day", day, { isLabel: true, isMinor: true }),
    column("Claims forecast", "claims", (claims, row) => estimatedCount(claims, row.lower, row.upper), FROM_ROW),
    column("Claims that came", "actual", number),
    column(`${CONFIDENCE} range`, "upper", between, { fromRow: true, isMinor: true }),
    column("Against the range", "verdict"),
    column("Cost forecast", "cost", estimatedMoney, MINOR),
    column("Cost that came", "actual_cost", estimatedMoney, MINOR),
  ];
  const note = "Each against the claims of the units that it covered. The spans overlap, so one surprise can upset several.";
  return card({ title: "How earlier forecasts fared", note }, table(rows, columns));
}

function trendOf(subject) {
  const [past, ahead] = [pastRows(subject), forecastRows(subject)];
  const rows = [...past, ...ahead];
  if (rows.length < 2) return null;
  const marks = [bars("", pointsOf(past, "period", "claims")), line("", pointsOf(ahead, "period", "claims"))];
  return sparkline(timeAxis(subject, rows), amountAxis("", valuesOf(rows, "claims")), marks);
}

function cumulativeCard(subject) {
  const rows = forecastRows(subject);
  if (!rows.length) return null;
  const last = rows.at(-1);
  const differ = (one, other) => Math.abs(last[one] - last[other]) > 0.005 * last[one];
  const hasRepeats = differ("cumulative_all", "cumulative");
  const marks = [
    band(`${CONFIDENCE} range`, rangesOf(rows, "period", "cumulative_all_lower", "cumulative_all_upper")),
    line("All claims", pointsOf(rows, "period", "cumulative_all")),
    hasRepeats && line("First failures", pointsOf(rows, "period", "cumulative"), nthLook(1)),
    differ("cumulative", "lognormal_cumulative") &&
      line("First failures, were lives lognormal", pointsOf(rows, "period", "lognormal_cumulative"), nthLook(2)),
  ];
  const values = valuesOf([last], "cumulative_all_upper").concat(last.cumulative_all, last.lognormal_cumulative);
  const firstFailures = range(last.cumulative_lower, last.cumulative_upper, (bound) => estimatedCount(bound, last.cumulative));
  return card(
    { title: "Claims to come, added up", note: "The range allows for chance, for the fit, and for what the fit takes on trust." },
    chart({ x: timeAxis(subject, rows), y: amountAxis("Claims from now", values), marks }),
    hasRepeats && firstFailures && aside(`First failures alone will come to between ${firstFailures.replace(" to ", " and ")}.`),
  );
}
