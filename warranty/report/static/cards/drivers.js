// Which plant, supplier or lot fails more than the others.

const ratioRange = (lower, row) => (row.upper == null ? `${ratio(lower)} or more` : range(lower, row.upper, ratio));

/** The drivers of a product's components, or of all products'. */
function driversCard(subject, most) {
  const itemOf = (row) => [
    container("div", "item-heading", whereIs(row, subject, "causes")),
    paragraph(
      `Units with ${row.attribute} ${row.value} have ${counted(row.observed, "failure")} where ${estimatedCount(row.expected)} were expected`
        + (row.ratio == null ? "." : `: ${ratio(row.ratio)} the others’ rate (${ratioRange(row.lower, row)}).`),
      row.rival && `The claims cannot tell it from ${row.rival}.`,
    ),
  ];
  return card({ title: "Drivers" }, list(tableRows("drivers", subject), { most, itemOf }));
}

/** A ratio with its range, on a scale from a quarter to eight times, with a line at 1. */
function ratioBar(value, row) {
  const place = (times) => `${(100 * (Math.min(Math.max(Math.log2(times), -2), 3) + 2)) / 5}%`;
  const middle = { y1: "50%", y2: "50%" };
  return svgElement(
    "svg",
    { class: "sparkline", "aria-hidden": "true" },
    svgElement("line", { class: "rule", x1: place(1), x2: place(1), y1: 0, y2: "100%" }),
    svgElement("line", { class: "whisker main", x1: place(row.lower ?? 0), x2: place(row.upper ?? Infinity), ...middle }),
    svgElement("circle", { class: "dot main", cx: place(value), cy: "50%", r: 3.5 }),
  );
}

function attributeCards(subject) {
  return groupedBy(seriesRows("attribute_values", subject), "attribute").map(([attribute, rows]) => {
    const columns = [
      column(attribute, "value", (value, row) => [value, row.is_significant && badge("Driver", "new")], FROM_ROW),
      column("Failures", "observed", number),
      column("Expected", "expected", estimatedCount, MINOR),
      column("Ratio", "ratio", ratio),
      column(`${CONFIDENCE} range`, "lower", ratioRange, { fromRow: true, isMinor: true }),
      column("Against the others", "ratio", ratioBar, { fromRow: true, isLabel: true }),
    ];
    const note = "The highest values, each against the others built in the same periods. It allows for age and the other attributes.";
    return card({ title: `Failures by ${attribute}`, note }, table(rows, columns, { most: 8 }));
  });
}

function untestedCard({ product }) {
  const topics = ["attribute_of_claims", "attribute_not_claimed", "too_many_values"];
  const notices = tableRows("notices", { product }).filter((notice) => topics.includes(notice.topic));
  return card({ title: "Not tested as drivers" }, list(valuesOf(notices, "message")));
}

function groupEffectsCard(subject) {
  const columns = [
    subject.component == null && componentColumn("causes"),
    column("Compared by", "compared"),
    column("Group", "value"),
    column("Against", "reference"),
    column("Ratio", "ratio", ratio),
    column(`${CONFIDENCE} range`, "lower", ratioRange, FROM_ROW),
  ];
  const note = "How many times as often a group fails at the same age, allowing for the other columns.";
  return card({ title: "Each column’s own effect", note }, table(tableRows("group_effects", subject), columns));
}
