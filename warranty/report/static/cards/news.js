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
  const heading = container("div", "item-heading", whereIs(alert, subject), alert.is_new && badge("New", "new"));
  return [heading, element("p", {}, alert.description)];
}

function alertsCard(subject, most) {
  const alerts = subject ? about(subject, report.alerts) : report.alerts;
  const items = list(alerts, { most, itemOf: (alert) => alertItem(alert, subject) });
  return card({ title: "Alerts", kind: "alerts" }, items);
}

function alertsTile() {
  const fresh = report.alerts.filter((alert) => alert.is_new).length;
  const count = report.alerts.length;
  return tile("Alerts", link({ page: "alerts" }, number(count)), count ? `${fresh || "None"} new` : "Nothing stands out");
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

