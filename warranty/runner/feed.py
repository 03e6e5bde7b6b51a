"""Guard the feed: notice rows that have vanished, and claims that stop coming."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

from warranty.errors import RefusedInput
from warranty.notices import Notice
from warranty.warehouse.connection import (
    Connection,
    fetch_rows,
    fetch_value,
    insert_rows,
    run_sql,
    sql_text,
)
from warranty.words import number

# Exports are often monthly, and a late one is not yet a stopped one.
STALE_AFTER_WHEN_SERVED = 45
_ACCEPTING = "accept the loss with `warranty run --accept-loss`"
_EFFECTS = {"claims": "too low", "units": "wrong"}


@dataclass(frozen=True)
class Loss:
    file: str
    counted: str  # "claims" or "units"
    amount: float

    def __str__(self) -> str:
        if self.amount == 1:
            one = self.counted.removesuffix("s")
            return f"{self.file}: 1 {one} that an earlier run read has vanished"
        amount = number(self.amount)
        return f"{self.file}: {amount} {self.counted} that earlier runs read have vanished"


@dataclass(frozen=True)
class Feed:
    """What a run read, set against what the runs before it did."""

    claims: int = 0
    newest_claim: date | None = None
    # When a run last found new claims; on a first run, the newest claim's date.
    last_arrival: date | None = None
    losses: list[Loss] = field(default_factory=list)
    # The claims and the units known before, where some have vanished.
    known: dict[str, float] = field(default_factory=dict)
    is_loss_accepted: bool = False

    def missing(self, counted: str) -> float:
        return sum(loss.amount for loss in self.losses if loss.counted == counted)

    @property
    def open_losses(self) -> list[Loss]:
        return [] if self.is_loss_accepted else self.losses


@contextmanager
def comparing_rows(connection: Connection) -> Iterator[None]:
    """Set `meta.missing_rows` to what `raw` held before this block, or missed, and lacks after."""
    raw_tables = "select count(*) from duckdb_tables() where schema_name = 'raw'"
    has_run_before = fetch_value(connection, raw_tables)
    if has_run_before:
        run_sql(connection, "feed/rows", "feed/known_rows")
    yield
    run_sql(connection, "feed/rows")
    if has_run_before:
        run_sql(connection, "feed/missing_rows")


def review_feed(connection: Connection, today: date, accept_loss: bool) -> Feed:
    """Sum up what `comparing_rows` found. An accepted loss is forgotten."""
    by_file = """select file, counted, sum(amount) as amount from meta.missing_rows
        group by file, counted order by amount desc, file"""
    losses = [Loss(**row) for row in fetch_rows(connection, by_file)]
    known = {
        counted: _total(connection, "known_rows", counted)
        for counted in {loss.counted for loss in losses}
    }
    if accept_loss:
        connection.execute("delete from meta.missing_rows")
    claims = round(_total(connection, "feed_rows", "claims"))
    newest = fetch_value(connection, sql_text("feed/newest_claim"), {"today": today})
    ever_seen = claims + round(sum(loss.amount for loss in losses if loss.counted == "claims"))
    arrival = _last_arrival(connection, ever_seen, newest, today) if claims else None
    return Feed(claims, newest, arrival, losses, known, accept_loss and bool(losses))


def refuse_shrinkage(feed: Feed, max_shrink: float | None) -> None:
    if max_shrink is None or feed.is_loss_accepted:
        return
    for counted, known in sorted(feed.known.items()):
        share = feed.missing(counted) / known
        if share > max_shrink:
            verdict = (
                f"That is {share:.1%} of the {number(known)} {counted} known, past the"
                f" {max_shrink:.1%} that max_shrink under [quality] allows. Restore the rows, or"
                f" {_ACCEPTING}."
            )
            lines = [str(loss) for loss in feed.open_losses if loss.counted == counted]
            raise RefusedInput("\n".join([*lines, verdict]))


def loss_notices(feed: Feed) -> list[Notice]:
    if feed.is_loss_accepted:
        accepted = (f"{loss}, and the loss was accepted." for loss in feed.losses)
        return [Notice("note", "loss_accepted", message) for message in accepted]
    return [Notice("warning", "vanished_rows", loss_warning(loss)) for loss in feed.open_losses]


def stale_notices(feed: Feed, today: date, stale_after: int | None) -> list[Notice]:
    message = stale_warning(feed.last_arrival, today, stale_after)
    return [Notice("warning", "stale_feed", message)] if message else []


def loss_warning(loss: Loss) -> str:
    return (
        f"{loss}, so rates and reserves may be {_EFFECTS[loss.counted]}. Restore the rows, or"
        f" {_ACCEPTING}."
    )


def stale_warning(last_arrival: date | None, today: date, stale_after: int | None) -> str | None:
    if last_arrival is None or stale_after is None:
        return None
    days = (today - last_arrival).days
    if days < stale_after:
        return None
    return (
        f"No new claims have come since {last_arrival}, {days:,} days ago. Check that the export"
        " still runs; if so long a pause is usual, set a longer stale_after under [quality]."
    )


def record_feed(connection: Connection, run_id: int, feed: Feed) -> None:
    missing = [round(feed.missing(counted)) for counted in ("claims", "units")]
    row = (
        run_id,
        feed.claims,
        *missing,
        feed.is_loss_accepted,
        feed.newest_claim,
        feed.last_arrival,
    )
    insert_rows(connection, "history.feeds", [row])


def _total(connection: Connection, rows: str, counted: str) -> float:
    """Return the claims or the units, counting once a row that several exports repeat."""
    query = f"""
        select coalesce(sum(amount), 0) from (
            select if(id is null, sum(amount), max(amount)) as amount
            from {rows} where counted = ? group by id, period
        )"""
    return float(fetch_value(connection, query, [counted]))


def _last_arrival(connection: Connection, ever_seen: int, newest: date | None, today: date) -> date:
    query = """select claims + if(is_loss_accepted, 0, missing_claims) as ever_seen, last_arrival
        from history.feeds where last_arrival is not null order by run_id desc limit 1"""
    before = fetch_rows(connection, query)
    if not before:
        return newest or today
    last_arrival: date = before[0]["last_arrival"]
    return today if ever_seen > before[0]["ever_seen"] else last_arrival
