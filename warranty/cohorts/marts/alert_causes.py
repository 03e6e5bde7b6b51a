"""Each alert's likely driver, and how its claims differ from the others."""

from typing import Any

import numpy as np

from warranty.cohorts.alerts import Alert
from warranty.cohorts.drivers.of_alerts import likely_driver, shares_of
from warranty.cohorts.marts.drivers import PeersByCover, failing_components
from warranty.study.attributes import Attributed
from warranty.study.study import Study


class AlertCauses:
    def __init__(self, study: Study, attributed: Attributed) -> None:
        self._rows, self._attributed, self._peers = study.rows, attributed, PeersByCover(attributed)
        self._failing = {
            each.name: (each, own) for each, own in failing_components(study, attributed)
        }

    def driver_columns(self, component: str, alert: Alert) -> dict[str, Any]:
        each, failures = self._failing[component]
        driver = likely_driver(self._attributed, self._peers.of(each), failures, alert)
        if driver is None:
            return {}
        number, code = driver.value
        attribute = self._attributed.attributes[number]
        return {
            "driver_attribute": attribute.name,
            "driver_value": attribute.values[code],
            "driver_ratio": driver.ratio,
        }

    def add_values(self, component: str, alert: Alert, key: dict[str, Any]) -> None:
        """`key` holds the columns that name the alert."""
        _, failures = self._failing[component]
        for number, attribute in enumerate(self._attributed.attributes):
            if shares := shares_of(self._attributed, number, failures, alert):
                seen = shares.failures > 0
                self._rows.add(
                    "alert_values",
                    attribute=attribute.name,
                    value=np.array(attribute.values, dtype=object)[seen],
                    is_of_units=attribute.is_of_units,
                    failures=shares.failures[seen],
                    share=shares.share[seen],
                    other_share=shares.other_share[seen],
                    p_value=shares.p_values[seen],
                    is_significant=shares.is_significant[seen],
                    **key,
                )
