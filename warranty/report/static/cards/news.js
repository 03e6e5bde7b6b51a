// What a person may have to act on: warnings, alerts, findings and changes.

function urgentBanner() {
  const heading = element("h2", {}, "Check the data first");
  const warnings = list(report.urgent, { most: 3 });
  return warnings && element("section", { class: "banner urgent", role: "alert" }, heading, warnings);
}

/** Where a row lies, as links, less what the page's own subject says already. */
function whereIs(row, subject, tab) {
  const product = !subject && products.length > 1 && productLink(row.product);
  const component = subject?.component == null && row.component != null && componentLink(row.component, row, tab);
  return container("b", "where", product, product && component && " › ", component);
}

function alertItem(alert, subject) {
  const state = alert.is_known ? badge("Known") : alert.is_new && badge("New", "new");
  const raised = isDated ? dateName(alert.first_raised) : `period ${alert.first_raised_number}`;
  const since = !alert.is_new && element("span", { class: "aside" }, `First raised ${raised}`);
  const heading = container("div", "item-heading", whereIs(alert, subject, "causes"), state, since);
  return [heading, element("p", {}, alert.description)];
}

function alertsCard(subject, most) {
  const alerts = subject ? about(subject, report.alerts) : report.alerts;
  const items = list(alerts, { most, itemOf: (alert) => alertItem(alert, subject) });
  return card({ title: "Alerts", kind: "alerts" }, items);
}

function alertsTile() {
  const open = report.alerts.filter((alert) => !alert.is_known);
  const fresh = open.filter((alert) => alert.is_new).length;
  const known = report.alerts.length - open.length;
  const cost = sum([...valuesOf(open, "excess_cost"), ...valuesOf(open, "cost_to_come")]);
  return tile(
    "Alerts",
    link({ page: "alerts" }, number(open.length)),
    present([open.length ? `${fresh || "None"} new` : "Nothing stands out", known && `${known} more known`]).join(", "),
    cost > 0 && `${roughMoney(cost)} of excess cost`,
  );
}

function findingsCard(subject, most) {
  const findings = subject ? about(subject, report.findings) : report.findings;
  const itemOf = (finding) => [
    container("div", "item-heading", whereIs(finding, subject, "causes"), finding.is_known_change && badge("Known change")),
    element("p", {}, finding.description),
  ];
  return card({ title: "What the claims show" }, list(findings, { most, itemOf }));
}

function doubtsCard(doubts, most) {
  return card({ title: "What deserves doubt", kind: "doubts" }, list(doubts, { most }));
}

