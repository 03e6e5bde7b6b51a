"""Doubt the columns that were not read, where reading one would change the answer."""

import re
from collections.abc import Iterator

from warranty.inputs.cells import SAMPLE, sample_texts
from warranty.inputs.dates.columns import DateColumn
from warranty.inputs.dates.headers import split_period
from warranty.inputs.doubts import Doubt, as_toml
from warranty.inputs.header import Layout, header_key, header_words
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms
from warranty.warehouse.connection import Connection, fetch_value
from warranty.words import quoted

# A column with more different values than this holds no status or flag.
_MOST_STATES = 30
_WEEKS_IN_A_YEAR = 53

# These are matched with a header's words, or with the key of a value.
_STATUS = re.compile(
    r"status|decision|disposition|outcome|approval|approved|accepted|rejected|denied|cancell?ed"
    r"|voided|valid|duplicate|situacao|estado|statut|entscheidung"
)
_WITHDRAWN = (
    r"reject(?:ed)?|denied|declined|refused|cancell?ed|void(?:ed)?|withdrawn|disallowed|deleted"
    r"|not(?:approved|accepted|covered)|duplicate|abgelehnt|storniert|storno"
    r"|(?:rejeit|recus|neg|cancel|rechaz|deneg|anul)ad[oa]|improcedente|(?:refus|rejet|annul)ee?"
    r"|(?:respint|annullat)[oa]"
)
_NOT_COUNTED = {
    "claims": re.compile(_WITHDRAWN),
    "nevada": re.compile(_WITHDRAWN),
    "production": re.compile(rf"{_WITHDRAWN}|scrap(?:ped)?|plan(?:ned)?|forecast|budget|target"),
}
_IN_GOOD_STANDING = re.compile(
    r"(?:part(?:ial)?ly)?(?:paid|approved|accepted)|open|closed|settled|pending|submitted|new|ok"
    r"|completed?|inprogress|processed|posted|credited|bezahlt|genehmigt|offen|pag[oa]|aprovad[oa]"
)
_CENSORING = re.compile(r"censor\w*|cens|suspen\w*|status|state|event|fail(?:ed|ure)?|delta")
_RUNNING = re.compile(r"(?:right)?censored|susp\w*|running|surviv\w*|alive|working|operating")
_COST = re.compile(
    r"costs?|amount|amt|paid|payment|price|charges?|value|labou?r|reimburse\w*|\w*kosten|\w*betrag"
    r"|\w*wert|preis|custo|costo|coste|cout|valor|importe|montant"
)
_NOT_COST = re.compile(
    r"cent(?:er|re)|code|id|no|number|date|hours|hrs|time|rate|type|op|operation|year|month|flag"
)
_LINE = re.compile(
    r"(?:claim)?(?:(?:line|item|pos|position)(?:no|nr|number|type)?"
    r"|(?:cost|charge|expense)(?:type|element|category))"
)


def has_line_column(layout: Layout) -> bool:
    """Say whether a column, such as "Line type" or "Item no.", tells a claim's lines apart."""
    return any(_LINE.fullmatch(header_key(header)) for header in layout.unused().values())


def doubt_unused_columns(
    connection: Connection, layout: Layout, recipe: Recipe, dates: dict[str, DateColumn]
) -> None:
    if not (unused := layout.unused()):
        return
    shown = [header[:40] for header in unused.values()][:30]
    layout.notes.append(f"not used: {', '.join(shown)}")
    name = recipe.input.name
    layout.doubts += _not_opted_in(connection, layout, recipe)
    layout.doubts += _years(connection, layout, recipe, dates)
    if name in _NOT_COUNTED:
        layout.doubts += _statuses(connection, layout, name)
    if name == "claims" and "cost" not in {*recipe.headers, *recipe.constants}:
        layout.doubts += _costs(connection, layout)
    if "age_to" in layout.columns and "state" not in {*layout.columns, *recipe.headers}:
        layout.doubts += _censoring(connection, layout, name)


def _not_opted_in(connection: Connection, layout: Layout, recipe: Recipe) -> Iterator[Doubt]:
    name = recipe.input.name
    settled = {*layout.columns, *recipe.headers, *recipe.constants}
    for column in recipe.input.columns:
        if column.opt_in is None or column.name in settled:
            continue
        likely = {header_key(text) for text in (column.name, *synonyms(name, column.name))}
        for index, header in layout.unused().items():
            matters = column.opt_in.matters_if.replace("{}", f"trimmed(c{index})")
            query = f"select {matters} from wanted_cells"
            if header_key(header) in likely and fetch_value(connection, query):
                mapping = f"{column.name} = {as_toml(header)}"
                yield Doubt(
                    "column_not_mapped",
                    f"was not read, so {column.opt_in.otherwise}",
                    f'Under [columns.{name}], set {mapping} to use it, or {column.name} = "" to'
                    " leave it out.",
                    column=header,
                    setting=f"columns.{name}.{mapping}",
                )
                break


def year_columns(layout: Layout, name: str) -> list[int]:
    """Return the unused columns that might hold the year of one of the dates."""
    stems = ("", split_period(layout.header_of(name))[1], header_key(name))
    found = {index: split_period(header) for index, header in layout.unused().items()}
    years = [index for index, (kind, stem) in found.items() if kind == "year" and stem in stems]
    return sorted(years, key=lambda index: not found[index][1])


def _years(
    connection: Connection, layout: Layout, recipe: Recipe, dates: dict[str, DateColumn]
) -> Iterator[Doubt]:
    """Numbers of months or weeks start again each year."""
    for name, column in dates.items():
        if not column.is_numbered or recipe.format.dates_of(name) == "numbers":
            continue
        if max(column.periods.values())[0] > _WEEKS_IN_A_YEAR:
            continue
        for index in year_columns(layout, name):
            if len(sample_texts(connection, f"c{index}")) > 1:
                header, table = layout.headers[index], f"columns.{recipe.input.name}"
                mapping = f"{name} = {as_toml([header, layout.header_of(name)])}"
                yield Doubt(
                    "year_not_read",
                    f"was not read, so {name} counts periods without their year",
                    f'Set {mapping} under [{table}] to use it, or dates = "numbers" under'
                    " [formats].",
                    column=header,
                    setting=f"{table}.{mapping}",
                )
                return


def _states(connection: Connection, layout: Layout, where: str = "true") -> dict[int, list[str]]:
    """Return the values of each unused column that has only a few, the commonest first."""
    unused = list(layout.unused())
    counted = ", ".join(f"count(distinct c{index})" for index in unused)
    (counts,) = connection.execute(f"select {counted} from (from cells limit {SAMPLE})").fetchall()
    states = {}
    for index, count in zip(unused, counts, strict=True):
        if count <= _MOST_STATES:
            values = connection.execute(f"""
                select coalesce(code_in(text), '') as value
                from (select c{index} as text, count(*) as uses from wanted_cells where {where}
                    group by all)
                group by value order by sum(uses) desc, value limit {_MOST_STATES + 1}""")
            states[index] = [value for (value,) in values.fetchall()]
    return {index: values for index, values in states.items() if len(values) <= _MOST_STATES}


def _statuses(connection: Connection, layout: Layout, name: str) -> Iterator[Doubt]:
    for index, values in _states(connection, layout).items():
        header = layout.headers[index]
        is_status = any(map(_STATUS.fullmatch, header_words(header)))
        # Under another header, "Void in casting" is a defect.
        is_void = _NOT_COUNTED[name].match if is_status else _NOT_COUNTED[name].fullmatch
        void = [value for value in values if is_void(header_key(value))]
        unknown = [v for v in values if v and not _IN_GOOD_STANDING.fullmatch(header_key(v))]
        key, counted = as_toml(header), [value for value in values if value not in void]
        if void:
            yield Doubt(
                "status_not_read",
                f"was not read, so the rows marked {quoted(void)} were counted",
                f"Under [only.{name}], set {key} = {as_toml(counted)} to leave them out, or list"
                " every value to keep them.",
                column=header,
                setting=f"only.{name}.{key} = {as_toml(counted)}",
            )
        elif is_status and name == "claims" and unknown and len(values) > 1:
            yield Doubt(
                "status_not_read",
                "looks like a claim's status, but was not read, so every row was counted",
                f"Under [only.{name}], set {key} = {as_toml(values)}, less any value that marks a"
                " claim as rejected.",
                column=header,
            )


def _costs(connection: Connection, layout: Layout) -> Iterator[Doubt]:
    """Doubt amounts where no cost is read, and a total that is larger than the cost that is."""
    sums = {}
    for index, header in layout.unused().items():
        words = header_words(header)
        is_named = any(map(_COST.fullmatch, words)) or words in (["total"], ["grand", "total"])
        is_named = is_named or words == ["parts"]
        if is_named and not any(map(_NOT_COST.fullmatch, words)):
            sums[header] = _sum_of_sample(connection, index)
    amounts = [header for header, total in sums.items() if total]
    totals = [header for header in amounts if "total" in header_words(header)]
    if "cost" in layout.columns:
        read = _sum_of_sample(connection, layout.columns["cost"])
        amounts = totals = [header for header in totals if sums[header] > read > 0]
        cause = f'was not read, although it is larger than "{layout.header_of("cost")}"'
        other = as_toml(layout.header_of("cost"))
    else:
        cause, other = "looks like a cost, but was not read, so these claims have none", '""'
    if amounts and amounts != ["Parts"]:
        likeliest = totals[:1] or amounts
        mapping = f"cost = {as_toml(likeliest if len(likeliest) > 1 else likeliest[0])}"
        yield Doubt(
            "cost_not_read",
            cause,
            f"Under [columns.claims], set {mapping} to use it (a list is added up), or"
            f" cost = {other}.",
            column=likeliest[0],
            setting=f"columns.claims.{mapping}" if len(likeliest) == 1 else None,
        )


def _sum_of_sample(connection: Connection, index: int) -> float:
    """Return the sum of a column's first cells; 0 unless most of them are numbers."""
    query = f"""
        select if(count(number) > count(*) / 2, sum(number), 0) from (
            select number_in(c{index}, '.') as number
            from (from wanted_cells limit {SAMPLE}) where not is_blank(c{index}))"""
    return float(fetch_value(connection, query))


def _censoring(connection: Connection, layout: Layout, name: str) -> Iterator[Doubt]:
    """Every row with `age_to` is a failure, so a flag should not differ among them."""
    has_failed = f"isfinite(number_in(c{layout.columns['age_to']}, '.'))"
    doubted = {doubt.column for doubt in layout.doubts}
    for index, values in _states(connection, layout, has_failed).items():
        header, keys = layout.headers[index], set(map(header_key, values))
        words = set(header_words(header))
        is_flag = any(map(_CENSORING.fullmatch, words)) and words.isdisjoint(("mode", "code"))
        says_running = any(map(_RUNNING.fullmatch, keys)) or keys in ({"f", "s"}, {"f", "c"})
        if header in doubted or len(keys) < 2 or not (says_running or (is_flag and len(keys) == 2)):
            continue
        remedy = f"Leave age_to empty for those, or list every value under [only.{name}]."
        if name == "life":
            remedy = (
                f'Under [columns.life], set state = {as_toml(header)} to use it, or state = "".'
            )
        yield Doubt(
            "censoring_not_read",
            "looks like a mark of units that are still running, but was not read, so every row"
            " with an age_to is taken as a failure",
            remedy,
            column=header,
        )
