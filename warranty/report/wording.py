"""The summary's figures in plain words."""

from dataclasses import dataclass
from typing import Any, Self

from warranty.words import counted, listing, money, number, percent, rounded

Row = dict[str, Any]

# What each `basis` in the marts means, after "based on".
BASES = {
    "claims": "claims",
    "claims with opinion": "claims and experts' opinion",
    "opinion": "experts' opinion",
    "fmea": "FMEA scores",
    "test": "tests or stress calculations",
    "supplied": "figures given for this project",
}
# Of the findings that nobody asked for, a product's summary gives this many.
_MOST_FINDINGS = 6
_MOST_HORIZONS = 4
# A smaller share of claims past the ages observed goes unmentioned.
_NOTABLY_EXTRAPOLATED = 0.05


@dataclass(frozen=True)
class Terms:
    """The project's units of age and money, and the level of its intervals."""

    unit: str
    step: float
    currency: str | None
    confidence: float

    @classmethod
    def of(cls, settings: dict[str, Any]) -> Self:
        analysis = settings["analysis"]
        step, currency = settings["forecast"]["step"], settings["costs"].get("currency")
        return cls(analysis["unit"], step, currency, analysis["confidence"])

    def age(self, age: float) -> str:
        return counted(age, self.unit)

    def ahead(self, steps: int) -> str:
        length = steps * self.step
        return f"the next {self.unit if length == 1 else self.age(length)}"

    def money(self, amount: float, *bounds: float | None) -> str:
        return money(rounded(amount, *bounds), self.currency)


def headline(facts: Row, terms: Terms) -> str:
    if facts["age"] is None:
        return "No component of the system has a life model, so there is no figure."
    when = f"by {terms.age(facts['age'])}"
    if facts["is_warranty_end"]:
        when = f"within the {number(facts['warranty'])}-{terms.unit} warranty"
    about = "About " if facts["has_no_interval"] else ""
    return f"{about}{percent(facts['failing'])} of units fail {when}."


def certainty(facts: Row, terms: Terms) -> str:
    """Say how far the headline can be trusted."""
    if facts["age"] is None:
        return ""
    remarks = [_interval(facts, terms), _basis(facts["bases"] or [])]
    if facts["extrapolated"] and facts["is_observed"]:
        remarks.append("That is past the ages observed so far.")
    if facts["usage_limit"] and facts["is_warranty_end"]:
        remarks.append("Fewer claim, as some pass the usage limit first.")
    return " ".join(filter(None, remarks))


def _interval(facts: Row, terms: Terms) -> str:
    if facts["has_no_interval"]:
        lacking, components = facts["components_without_interval"], facts["components_in_system"]
        whose = f"{lacking:,} of its {components:,} components"
        if lacking == components:
            whose = "its components"
        return f"No range can be given, as the figures for {whose} come without one."
    if facts["at_least"] is None or facts["at_most"] is None or facts["at_most"] == 0:
        return ""
    between = f"{percent(facts['at_least'])} to {percent(facts['at_most'])}"
    return f"The {terms.confidence:.0%} range is {between}."


def _basis(bases: list[Row]) -> str:
    """Say what the components' models are based on, given the smallest group of them first."""
    if len(bases) <= 1:
        others = [each["basis"] for each in bases if each["basis"] != "claims"]
        return f"Based on {BASES[others[0]]}." if others else ""

    def clause(group: Row) -> str:
        names = group["names"]
        other = "the other " if group is bases[-1] else ""
        whose = listing(names) if len(names) <= 2 else f"{other}{len(names):,} components"
        return f"on {BASES[group['basis']]} for {whose}"

    return f"Based {', '.join(map(clause, bases[:-1]))}, and {clause(bases[-1])}."


def outlook(facts: Row, terms: Terms) -> list[str]:
    return [*_worst_components(facts, terms), *_claims(facts, terms), *_reserve(facts, terms)]


def _worst_components(facts: Row, terms: Terms) -> list[str]:
    if facts["components"] == 1:
        return []
    sentences = [
        f"Most critical at {terms.age(each['age'])}: {_in_order(each['names'])}."
        for each in (facts["critical"] or [])[-_MOST_HORIZONS:]
    ]
    if facts["costliest"]:
        sentences.append(f"Most costly: {_in_order(facts['costliest'])}.")
    return sentences


def _in_order(names: list[str]) -> str:
    return f"{names[0]}, then {listing(names[1:])}" if names[1:] else names[0]


def _claims(facts: Row, terms: Terms) -> list[str]:
    if not facts["claims_ahead"]:
        return []
    sentence = _expected(facts, "ahead", terms)
    bounds = facts["claims_ahead_lower"], facts["claims_ahead_upper"]
    first = _count(facts["first_failures_ahead"], *bounds)
    if first != _count(facts["claims_ahead"], *bounds):
        sentence += f" First failures are {first} of them; the rest are repeats or goodwill."
    sentences = [sentence + _extrapolated(facts, "forecast_extrapolated")]
    if facts["steps_in_all"] > facts["steps_ahead"]:
        sentences.append(_expected(facts, "in_all", terms))
    return sentences


def _expected(facts: Row, span: str, terms: Terms) -> str:
    """Give the claims of a span, "ahead" or "in_all", with the cost of those same claims."""
    claims, lower, upper = (facts[f"claims_{span}{end}"] for end in ("", "_lower", "_upper"))
    count = _count(claims, lower, upper)
    sentence = f"Expect {count} {'claim' if count == '1' else 'claims'}"
    sentence += f" in {terms.ahead(facts[f'steps_{span}'])}"
    if lower is not None and upper is not None:
        caveat = ", a range that is too narrow" if facts["has_no_interval"] else ""
        sentence += f" ({_count(lower, claims)} to {_count(upper, claims)}{caveat})"
    if (cost := facts[f"cost_{span}"]) is not None:
        # A cost has no bounds of its own, and is no surer than its claims.
        bounds = (cost * bound / claims for bound in (lower, upper) if bound is not None)
        sentence += f", costing {terms.money(cost, *bounds)}"
    return f"{sentence}."


def _count(claims: float, *bounds: float | None) -> str:
    shown = rounded(claims, *bounds)
    return number(round(shown)) if shown >= 10 else number(float(f"{shown:.2g}"), 2)


def _reserve(facts: Row, terms: Terms) -> list[str]:
    if not (reserve := facts["reserve"]):
        return []
    upper = facts["reserve_upper"]
    margin = " or more"
    if upper:
        margin = f", or {terms.money(upper, reserve)} to be {terms.confidence:.0%} sure"
    sentence = f"The remaining warranty needs a reserve of {terms.money(reserve, upper)}{margin}."
    sentences = [sentence + _extrapolated(facts, "reserve_extrapolated")]
    if cost := facts["next_cost_per_unit"]:
        sentences.append(f"A unit built next will cost {terms.money(cost)} in claims.")
    return sentences


def _extrapolated(facts: Row, share: str) -> str:
    if not facts["is_observed"] or (facts[share] or 0) < _NOTABLY_EXTRAPOLATED:
        return ""
    return f" {facts[share]:.0%} of those claims fall past the ages observed."


def overall(total: Row, terms: Terms) -> list[str]:
    """Give the sums over the products. Their ranges do not add up, so the sums have none."""

    def amount(figure: str) -> str:
        known, products = total[f"products_with_{figure}"], total["products"]
        scope = "" if known == products else f" for {known:,} of the {products:,} products"
        return (_count if figure == "claims_ahead" else terms.money)(total[figure]) + scope

    sentences = []
    if total["reserve"]:
        sentences.append(f"The reserves add up to {amount('reserve')}.")
    if total["claims_ahead"]:
        ahead = terms.ahead(total["steps_ahead"])
        sentences.append(f"Claims expected in {ahead}: {amount('claims_ahead')}.")
    if total["cost_ahead"]:
        sentences[-1] += f" They will cost {amount('cost_ahead')}."
    return sentences


def findings(rows: list[Row]) -> list[str]:
    """Return the answer on each known change, and then the weightiest other findings."""
    shown = sum(each["is_known_change"] for each in rows) + _MOST_FINDINGS
    sentences = [f"{each['component']}: {each['description']}" for each in rows[:shown]]
    if len(rows) > shown:
        sentences.append(f"Further findings in the report: {len(rows) - shown:,}.")
    return sentences


def alerts(rows: list[Row]) -> list[str]:
    """Return the alerts that the user has not marked as known."""
    return [
        f"{each['component']}{' (new)' if each['is_new'] else ''}: {each['description']}"
        for each in rows
        if not each["is_known"]
    ]
