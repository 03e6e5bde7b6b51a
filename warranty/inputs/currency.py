"""Which currency each cost is in, and what it is worth in the report's.

A file's parse keeps the currency as it was written, so that a new rate needs no new parse.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from warranty.errors import located
from warranty.inputs.doubts import as_toml
from warranty.inputs.header import Layout, header_key
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms
from warranty.notices import Notice
from warranty.settings.costs import Costs
from warranty.warehouse.connection import Connection, create_table, fetch_rows, literal
from warranty.words import listing

Row = Mapping[str, Any]

# What else each currency is written as, in capitals.
_SPELLINGS = {
    "AUD": ("A$", "AU$"),
    "BRL": ("R$",),
    "CAD": ("C$", "CA$"),
    "CHF": ("FR", "SFR"),
    "CNY": ("RMB", "CN¥", "元", "YUAN"),
    "CZK": ("KČ",),
    "EUR": ("€", "EURO", "EUROS"),
    "GBP": ("£",),
    "HKD": ("HK$",),
    "HUF": ("FT",),
    "ILS": ("₪",),
    "INR": ("₹", "RS"),
    "JPY": ("JP¥", "円", "YEN"),
    "KRW": ("₩",),
    "MXN": ("MX$",),
    "NZD": ("NZ$",),
    "PLN": ("ZŁ",),
    "RUB": ("₽",),
    "SGD": ("S$",),
    "THB": ("฿",),
    "TRY": ("₺",),
    "TWD": ("NT$",),
    "USD": ("US$", "US DOLLAR"),
}
_CODES = {spelling: code for code, spellings in _SPELLINGS.items() for spelling in spellings}
# Signs that several currencies share.
_SHARED_SIGNS = {
    "$": {"USD", "CAD", "AUD", "NZD", "MXN", "BRL", "SGD", "HKD", "TWD", "ARS", "CLP", "COP"},
    "¥": {"JPY", "CNY"},
    "KR": {"SEK", "NOK", "DKK", "ISK"},
}
_MOST_LISTED = 10


def currency_of_row(layout: Layout, cells: Mapping[str, str]) -> str:
    """Return the SQL for a cost's currency: by its column, else its cell, else its header."""
    found = [f"code_in({cells['currency']})"] if "currency" in cells else []
    cost = cells["cost"]
    found.append(f"if(try_cast({cost} as double) is null, currency_in({cost}), null)")
    if "cost" in layout.columns:
        found.append(f"currency_in_header({literal(layout.headers[layout.columns['cost']])})")
    return f"coalesce({', '.join(found)})"


def unread_currencies(connection: Connection, layout: Layout, recipe: Recipe) -> Row | None:
    """Return the header and the values of a likely currency column that is not read."""
    settled = {*layout.columns, *recipe.headers, *recipe.constants}
    if "cost" not in layout.columns or "currency" in settled:
        return None
    likely = {header_key(text) for text in ("currency", *synonyms("claims", "currency"))}
    for index, header in layout.unused().items():
        if header_key(header) in likely:
            values = connection.execute(f"""
                select distinct code_in(c{index}) as code from cells
                where code is not null and not is_blank(c{layout.columns["cost"]})
                    and code != {literal(header)}
                order by code limit {_MOST_LISTED}""")
            return {"header": header, "values": [value for (value,) in values.fetchall()]}
    return None


def create_rates(
    connection: Connection, costs: Costs, files: Sequence[Row]
) -> tuple[list[Notice], list[str]]:
    """Make the table `currency_rates`. Return the notices, and the causes of any refusal."""
    seen = fetch_rows(
        connection,
        """select currency as written, count(*) as rows,
            arg_min(source_file, (file_number, source_row)) as source_file,
            arg_min(source_row, (file_number, source_row)) as source_row
        from named_claims where problem is null and cost != 0
        group by currency order by min((file_number, source_row))""",
    )
    cost_headers = {file["file"]: file["reading"]["columns"].get("cost") for file in files}
    for row in seen:
        row["header"] = cost_headers[row["source_file"]]
    marked = [row for row in seen if row["written"] is not None]
    own = _code(costs.currency) if costs.currency else None
    rates = {_code(name): rate for name, rate in costs.rates.items()} | ({own: 1.0} if own else {})
    known = rates.keys() or {_code(row["written"]) for row in marked}
    for row in marked:
        row["currency"] = _meaning(_code(row["written"]), known, own, rates)

    worth = [(row["written"], rates.get(row["currency"], 1.0)) for row in marked]
    create_table(connection, "currency_rates", {"written": "varchar", "rate": "double"}, worth)
    notices = _unread_column(files, marked)
    currencies = list(dict.fromkeys(row["currency"] for row in marked))
    if not rates and len(currencies) > 1:
        return notices, [_rates_are_needed(marked, currencies)]
    if rates and (lacking := [row for row in marked if row["currency"] not in rates]):
        return notices, [_rate_is_missing(row, own) for row in lacking[:_MOST_LISTED]]
    unmarked = next((row for row in seen if row["written"] is None), None)
    return notices + _conversion_note(own, currencies, rates, unmarked), []


def currencies_among(written: Sequence[str]) -> list[str]:
    """Return the different currencies that these signs and codes stand for, in their order."""
    codes = [_code(text) for text in written]
    return list(dict.fromkeys(_meaning(code, codes, None, ()) for code in codes))


def _code(written: str) -> str:
    text = written.strip().upper().removesuffix(".").replace("\N{FULLWIDTH YEN SIGN}", "¥")
    return _CODES.get(text, text)


def _meaning(code: str, known: Collection[str], own: str | None, rates: Collection[str]) -> str:
    """Return what a shared sign stands for: the report's currency, or the only one that fits."""
    if code in rates:
        return code
    fitting = _SHARED_SIGNS.get(code, set()).intersection(known)
    if own in fitting:
        return str(own)
    return fitting.pop() if len(fitting) == 1 else code


def _rates_are_needed(marked: list[dict[str, Any]], currencies: list[str]) -> str:
    first = marked[0]
    other = next(row for row in marked if row["currency"] != first["currency"])
    rates = ", ".join(f"{_as_key(name)} = ..." for name in currencies[1:_MOST_LISTED])
    place = f"row {first['source_row']}"
    if first["source_file"] != other["source_file"]:
        place += f" of {first['source_file']}"
    cause = (
        f"is in {other['currency']}, but {place} is in {first['currency']}, and they cannot be"
        f" added up. Under [costs], set currency = {as_toml(first['currency'])} and"
        f" rates = {{ {rates} }}: what one of each is worth in {first['currency']}"
    )
    return _at_cost(other, cause)


def _rate_is_missing(row: Row, own: str | None) -> str:
    name = row["currency"]
    worth = own or "the report's currency"
    cause = (
        f"is in {name}, which has no rate. Add {_as_key(name)} = ... to `rates` under"
        f" [costs]: what one is worth in {worth}"
    )
    return _at_cost(row, cause)


def _at_cost(row: Row, cause: str) -> str:
    return located(cause, row["source_file"], row["source_row"], row["header"])


def _as_key(name: str) -> str:
    return name if name.isascii() and name.isalnum() else as_toml(name)


def _conversion_note(
    own: str | None, currencies: list[str], rates: Mapping[str, float], unmarked: Row | None
) -> list[Notice]:
    foreign = [f"{name} at {rates[name]:g}" for name in currencies if rates.get(name, 1) != 1]
    shown = own or next((name for name in currencies if rates.get(name, 1) == 1), None)
    if not foreign:
        return [Notice("note", "currency", f"Costs are in {shown}.")] if shown else []
    shown = shown or "the report's currency"
    message = f"Costs are in {shown}, with {listing(foreign, _MOST_LISTED)} converted."
    notices = [Notice("note", "currency", message)]
    if unmarked:
        cause = (
            f"names no currency, so it is taken to be in {shown}. Rows like it:"
            f" {unmarked['rows']:,}. Give each a currency, in a column or in the cost's header."
        )
        notices.append(Notice("warning", "unknown_currency", _at_cost(unmarked, cause)))
    return notices


def _unread_column(files: Iterable[Row], marked: list[dict[str, Any]]) -> list[Notice]:
    """Warn of a currency column that is not mapped, if the claims as a whole have several."""
    unread = {f["file"]: found for f in files if (found := f["reading"].get("unread_currencies"))}
    values = [value for found in unread.values() for value in found["values"]]
    codes = currencies_among([*values, *(row["currency"] for row in marked)])
    if not unread or len(codes) < 2:
        return []
    file, found = next(iter(unread.items()))
    cause = (
        f"was not read, so costs in {listing(sorted(codes))} are added up as one currency. Set"
        f" currency = {as_toml(found['header'])} under [columns.claims], and `currency` and `rates`"
        ' under [costs]. If all costs are in one currency already, set currency = "" under'
        " [columns.claims]."
    )
    return [Notice("warning", "mixed_currencies", located(cause, file, column=found["header"]))]
