"""How the reserves have moved since the run before, and why."""

from math import floor, log10

from warranty.report.wording import Row, Terms
from warranty.warehouse.connection import Connection, fetch_rows, sql_text
from warranty.words import listing, money

# The parts of a move, and which way each counts.
_CAUSES = {
    "new_units": ("units built since", 1),
    "paid": ("claims paid", -1),
    "outlook": ("the outlook for claims", 1),
    "price": ("the cost of a claim", 1),
}
# A smaller amount is rounding.
_LEAST = 1


def reserve_moves(connection: Connection) -> list[Row]:
    """Return a row for each product and component whose reserve has moved, or has had cause to."""
    rows = fetch_rows(connection, sql_text("history/reserve_moves"))
    # A run of release 1 kept each product's reserve, but nothing to tell its move apart by.
    rows = rows or fetch_rows(connection, sql_text("report/summary/reserves_before"))
    moves = [
        {
            "product": row["product"],
            "component": row.get("component"),
            "before": row["reserve_before"],
            "change": row["reserve"] - row["reserve_before"],
            "outlook": row.get("outlook"),
            "causes": {
                words: sign * row[cause] for cause, (words, sign) in _CAUSES.items() if cause in row
            },
        }
        for row in rows
    ]
    return [
        move
        for move in moves
        if any(abs(amount) >= _LEAST for amount in (move["change"], *move["causes"].values()))
    ]


def describe_move(move: Row, terms: Terms) -> str:
    before, now = move["before"], move["before"] + move["change"]
    # To three digits, or as many more as it takes to show the move.
    decimals = max(2 - _magnitude(max(before, now)), -_magnitude(move["change"]))
    first, last = (money(round(each, decimals), terms.currency) for each in (before, now))
    causes = [
        f"{'+' if amount > 0 else ''}{terms.money(amount)} for {words}"
        for words, amount in move["causes"].items()
        if abs(amount) >= _LEAST
    ]
    why = f": {listing(causes)}" if causes else ""
    return f"The reserve moved from {first} to {last}{why}."


def _magnitude(amount: float) -> int:
    return floor(log10(max(abs(amount), _LEAST)))
