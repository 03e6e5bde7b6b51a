"""What each input holds. A new input starts here."""

from dataclasses import dataclass
from typing import Literal

from warranty.inputs.states import STATES

Kind = Literal["name", "code", "text", "choice", "flag", "date", "number", "whole"]


@dataclass(frozen=True)
class OptIn:
    """Marks a column that older projects may hold with another meaning, as "Warranty" may.

    It is read only if mapped under [columns], or if the file's headers will not do without it.
    Otherwise a header of its name, or of a synonym, is warned of.
    """

    # Ends the warning "... was not read, so ...".
    otherwise: str
    # An SQL aggregate over the column's trimmed text `{}`. If it is false, the run stays quiet.
    matters_if: str = "count({}) > 0"


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    # A condition on the typed value `{}`, and what to say of a value that fails it.
    rule: tuple[str, str] | None = None
    choices: tuple[str, ...] = ()
    opt_in: OptIn | None = None

    @property
    def is_amount(self) -> bool:
        return self.kind in ("number", "whole")


@dataclass(frozen=True)
class Input:
    name: str
    own_columns: tuple[Column, ...]
    # Of each of these groups, a file needs a column and a row needs a value.
    either: tuple[tuple[str, ...], ...] = ()
    # Of each of these groups, a file needs a column, although its cells may be empty.
    needed_headers: tuple[tuple[str, ...], ...] = ()
    # Conditions on a whole typed row: the SQL of a fault, its column and its cause.
    faults: tuple[tuple[str, str, str], ...] = ()
    # Whether its rows can be told apart by the columns under `compare`.
    grouped: bool = False
    # Whether its rows keep the columns under `attributes`.
    has_attributes: bool = False

    @property
    def columns(self) -> tuple[Column, ...]:
        return (Column("product", "name"), *self.own_columns)


_POSITIVE = ("{} > 0", "must be above 0")
_NOT_NEGATIVE = ("{} >= 0", "must not be negative")
_SCORE = ("{} between 1 and 10", "must be a score from 1 to 10")

_COMPONENT = Column("component", "name", required=True)
_AGE_TO = Column("age_to", "number", rule=_NOT_NEGATIVE)
_UNITS_OF_AGE = Column("count", "number", rule=_NOT_NEGATIVE)
_DISTRIBUTIONS = ("weibull", "weibull3", "exponential", "lognormal", "normal", "gamma", "uniform")
_LOAD_DISTRIBUTIONS = ("normal", "lognormal", "weibull", "gumbel")
_BLOCKS = ("series", "parallel", "k_of_n", "consecutive", "standby", "network", "leaf")
_CLASSES = ("electrical", "electromechanical", "mechanical")

_ALL = (
    Input(
        "production",
        (
            Column("produced", "date", required=True),
            Column("units", "whole"),  # Negative in a reversal.
            Column("serial", "code"),
            Column("sold", "date"),
            Column(
                "warranty",
                "number",
                rule=_POSITIVE,
                opt_in=OptIn("all units are taken to have the product's warranty"),
            ),
        ),
        faults=(("sold_to <= produced_from", "sold", "is before the unit was produced"),),
        grouped=True,
        has_attributes=True,
    ),
    Input(
        "removals",
        (
            Column("removed", "date", required=True),
            Column("produced", "date"),
            Column("serial", "code"),
            Column("sold", "date"),
            Column("count", "whole", rule=_NOT_NEGATIVE),
        ),
        either=(("produced", "serial"),),
        faults=(("removed_to <= produced_from", "removed", "is before the unit was produced"),),
        grouped=True,
    ),
    Input(
        "claims",
        (
            Column("failed", "date", required=True),
            Column("component", "name"),
            Column("failure_code", "code"),
            Column("produced", "date"),
            Column("serial", "code"),
            Column("claim_id", "code"),
            Column("count", "whole"),
            Column("sold", "date"),
            Column("reported", "date"),
            Column("cost", "number"),
            # currency.py warns of one that is not read, as it can compare all the files.
            Column("currency", "code", opt_in=OptIn("costs are not converted", "false")),
            Column("usage", "number", rule=_NOT_NEGATIVE),
        ),
        either=(("component", "failure_code"),),
        needed_headers=(("produced", "serial"),),
        faults=(
            (
                "count < 0 and not coalesce(cost < 0, false)",
                "count",
                "must not be negative, but for a credit of negative cost",
            ),
        ),
        grouped=True,
        has_attributes=True,
    ),
    Input(
        "components",
        (
            _COMPONENT,
            Column("failure_code", "code"),
            Column("subsystem", "name"),
            Column("quantity", "whole", rule=_POSITIVE),
            Column("in_system", "flag"),
        ),
    ),
    Input(
        "nevada",
        (
            Column("produced", "date", required=True),
            Column("units", "whole", rule=_NOT_NEGATIVE),
            Column("component", "name"),
            # The last three are not the file's: each of its cells of returns becomes a row.
            Column("failed", "date"),
            Column("count", "whole", rule=_NOT_NEGATIVE),
            Column("is_return", "flag"),
        ),
        needed_headers=(("units",),),
        has_attributes=True,
    ),
    Input(
        "life",
        (
            _COMPONENT,
            Column("age_from", "number", rule=_NOT_NEGATIVE),
            _AGE_TO,
            _UNITS_OF_AGE,
            Column(
                "entry",
                "number",
                rule=_NOT_NEGATIVE,
                opt_in=OptIn("every unit is taken as watched from age 0", "bool_or({} != '0')"),
            ),
            # Beside age_from, a column of ages changes nothing, and is no cause for a warning.
            Column("age", "number", rule=_NOT_NEGATIVE, opt_in=OptIn("age_from serves", "false")),
            Column(
                "state",
                "choice",
                rule=(f"{{}} in {STATES}", "is not F or failed, S or running, 1 or 0"),
                opt_in=OptIn(
                    "every row with an age_to is taken as a failure",
                    f"bool_and(choice_in({{}}) in {STATES})",
                ),
            ),
        ),
        either=(("age_from", "age"),),
        needed_headers=(("age_to", "state"),),
        faults=(
            ("age_to < coalesce(age_from, age)", "age_to", "is below age_from"),
            ("age_from is null and age_to is null and state is null", "state", "is empty"),
            (
                "entry > coalesce(age_from, age) and entry >= coalesce(age_to, 0)",
                "entry",
                "is not before the age at which the unit failed or was last seen",
            ),
        ),
        grouped=True,
    ),
    Input(
        "models",
        (
            _COMPONENT,
            Column("distribution", "choice", required=True, choices=_DISTRIBUTIONS),
            Column("shape", "number", rule=_POSITIVE),
            Column("scale", "number", required=True, rule=_POSITIVE),
            Column("location", "number", rule=_NOT_NEGATIVE),
        ),
        faults=(
            (
                "shape is null and distribution not in ('exponential', 'uniform')",
                "shape",
                "is needed for this distribution",
            ),
        ),
    ),
    Input(
        "blocks",
        (
            Column("node", "text", required=True),
            Column("parent", "text"),
            Column("kind", "choice", required=True, choices=_BLOCKS),
            Column("component", "name"),
            Column("k", "whole"),
            Column("part", "text"),
        ),
        needed_headers=(("parent",),),
    ),
    Input(
        "links",
        (
            Column("from", "text", required=True),
            Column("to", "text", required=True),
            Column("network", "text"),
        ),
    ),
    Input(
        "experts",
        (
            _COMPONENT,
            *(Column(n, "number", required=True, rule=_POSITIVE) for n in ("t98", "t50", "t02")),
            Column("expert", "text"),
            Column("round", "whole", rule=_POSITIVE),
        ),
        faults=(
            ("t50 <= t98", "t50", "must be above t98: half fail after the first 2% have"),
            ("t02 <= t50", "t02", "must be above t50: the last 2% fail after half have"),
        ),
    ),
    Input(
        "fmea",
        (
            _COMPONENT,
            Column("failure_class", "choice", required=True, choices=_CLASSES),
            Column("severity", "number", required=True, rule=_SCORE),
            Column("occurrence", "number", required=True, rule=_SCORE),
            Column("detection", "number", required=True, rule=_SCORE),
            *(Column(name, "text") for name in ("failure_mode", "effect", "cause")),
        ),
    ),
    Input(
        "tests",
        (
            _COMPONENT,
            Column("age_from", "number", required=True, rule=_NOT_NEGATIVE),
            _AGE_TO,
            _UNITS_OF_AGE,
            Column("stress", "number", required=True, rule=_POSITIVE),
        ),
        needed_headers=(("age_to",),),
        faults=(("age_to < age_from", "age_to", "is below age_from"),),
    ),
    Input(
        "stress_strength",
        (
            _COMPONENT,
            Column("variable", "text", required=True),
            Column("distribution", "choice", required=True, choices=_LOAD_DISTRIBUTIONS),
            Column("shape", "number", rule=_POSITIVE),
            Column("scale", "number"),
            Column(
                "location",
                "number",
                opt_in=OptIn("no variable is shifted", "bool_or(regexp_matches({}, '[1-9]'))"),
            ),
            Column("mean", "number"),
            Column("sd", "number"),
        ),
        either=(("shape", "sd"), ("scale", "mean")),
        faults=(
            ("shape is not null and scale is null", "scale", "is needed beside a shape"),
            ("shape is null and mean is null", "mean", "is needed beside an sd"),
            ("shape is null and sd <= 0", "sd", "must be above 0"),
            ("scale <= 0 and distribution in ('lognormal', 'weibull')", "scale", "must be above 0"),
        ),
    ),
    Input(
        "runs",
        (
            _COMPONENT,
            Column("margin", "number", required=True),
            # These two are not the file's: each cell under a variable's header becomes a row.
            Column("variable", "text"),
            Column("value", "number"),
        ),
    ),
)

INPUTS = {each.name: each for each in _ALL}
# Inputs whose rows go to the statistics as they are.
DESCRIBING = ("models", "blocks", "links", "experts", "fmea", "tests", "stress_strength", "runs")
