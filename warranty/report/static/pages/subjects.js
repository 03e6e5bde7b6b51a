// The page of a product, and of a component. The first tab has the answer; the others, the detail.

function productPage(product, tab) {
  const tabs = {
    overview: {
      label: "Overview",
      content: [
        headlineOf(product),
        tiles(subjectTiles(product)),
        claimsCard([product]) ?? failingCard(product),
        pairs(
          costliestCard(product, 8),
          mostFailingCard(product, 8),
          movesOf(product).length && card({ title: "Since the last run" }, reserveMove(product)),
          alertsCard(product, 5),
          findingsCard(product, 5),
          doubtsCard(product.doubts, 5),
        ),
      ],
    },
    components: { label: "Components", content: componentsCard(product) },
    cost: costTab(product, whatIfCard(product)),
    causes: {
      label: "Builds and causes",
      content: [
        isochronesCard(product),
        driversCard(product, 10),
        untestedCard(product),
        pairs(attributeCards(product), cohortLinesCard(product), cohortMapCard(product)),
        groupEffectsCard(product),
        groupTestsCard(product),
      ],
    },
    reliability: {
      label: "Reliability",
      content: [
        pairs(
          failingCard(product, { withOthers: true }),
          systemHazardCard(product),
          horizonsCard(product),
          livesCard(product),
          horizonRankingCards(product),
          failureSharesCard(product),
          subsystemsCard(product),
          inServiceCard(product),
          availabilityCard(product),
          allocationCards(product),
        ),
        diagramCard(product),
        importanceCard(product),
        pairs(minimalSetCards(product)),
      ],
    },
    evidence: {
      label: "Evidence",
      content: [pairs(waitCards(product), correctionsCard(product), usageCard(product)), evidenceCards(product)],
    },
  };
  const facts = [
    product.units != null && `${counted(product.units, "unit")} built`,
    product.warranty != null && `${number(product.warranty)}-${settings.unit} warranty`,
    counted(product.components, "component"),
  ];
  return { title: productName(product.product), trail: [link({}, "Summary")], facts, ...tabbed(product, tabs, tab) };
}

function componentPage(component, tab) {
  const pattern = patternOf(component);
  const warnings = tableRows("notices", component).filter((notice) => notice.level === "warning");
  const tabs = {
    overview: {
      label: "Overview",
      content: [
        pattern && element("p", { class: "headline" }, element("b", {}, `${pattern}.`), " ", PATTERNS.get(pattern)),
        tiles(subjectTiles(component)),
        pairs(
          claimsCard([component]),
          failingCard(component),
          alertsCard(component, 5),
          findingsCard(component, 5),
          doubtsCard(valuesOf(warnings, "message")),
        ),
      ],
    },
    cost: costTab(component),
    causes: {
      label: "Builds and causes",
      content: [
        pairs(findingsCard(component), driversCard(component), untestedCard(component)),
        isochronesCard(component),
        pairs(effectCards(component), attributeCards(component), cohortLinesCard(component), cohortMapCard(component), groupCards(component)),
        groupEffectsCard(component),
        groupTestsCard(component),
      ],
    },
    statistics: {
      label: "Statistics",
      content: [
        modelCard(component),
        pairs(
          paperCard(component),
          hazardCard(component),
          distributionsChartCard(component),
          distributionsCard(component),
          otherCurves(component).length && failingCard(component, { withOthers: true }),
          livesCard(component),
        ),
        horizonsCard(component),
        modesCard(component),
        pairs(splitCards(component), correctionsCard(component), usageCard(component)),
        evidenceCards(component),
      ],
    },
  };
  const facts = [
    component.subsystem && `Part of ${component.subsystem}`,
    component.failures != null && `${counted(component.failures, "failure")} so far`,
    component.basis ? `Based on ${basisInWords(component.basis)}` : "No life model",
  ];
  const trail = [link({}, "Summary"), productLink(component.product)];
  return { title: component.component, trail, facts, ...tabbed(component, tabs, tab) };
}

function costTab(subject, ...more) {
  return {
    label: subject.cost_ahead == null ? "Forecast" : "Forecast and cost",
    content: [
      costTiles(subject),
      remainingWarrantyCard(subject),
      pairs(cumulativeCard(subject), warrantyLengthsCard(subject)),
      pairs(rollForwardCard(subject), changeOfEstimateCard(subject)),
      earlierForecastsCard(subject),
      more,
    ],
  };
}

/** Links to the tabs that have something to show, and the content of the one asked for. */
function tabbed({ product, component }, tabs, asked) {
  const names = Object.keys(tabs).filter((name) => name === "overview" || present([tabs[name].content]).length);
  const current = names.includes(asked) ? asked : "overview";
  const tabLink = (name) => {
    const href = addressOf({ product, component, tab: name === "overview" ? null : name });
    return element("a", { href, "aria-current": name === current ? "page" : null }, tabs[name].label);
  };
  return { tabs: element("nav", { class: "tabs", "aria-label": "Parts of this page" }, names.map(tabLink)), content: tabs[current].content };
}
