"""What a board on a cable says of itself."""

from collections.abc import Iterator
from contextlib import suppress

from cryogauge.core.times import DAY_S, interval, iso
from cryogauge.core.units import amount
from cryogauge.field.cable import BoardError
from cryogauge.field.recovery import MAX_SEGMENT_BYTES, Layout, recover
from cryogauge.field.visit import Connection, State, Visit, visit
from cryogauge.service.report import table
from cryowire import events
from cryowire.record import EVENT, SAMPLE, Record

Records = list[tuple[Layout, Record]]

_LOOK_BACK_BYTES = 8192
_EVENTS_SHOWN = 8


def status(connection: Connection, *, set_clock: bool = False) -> list[str]:
    with visit(connection) as board:
        facts = board.facts
        rows = [("Board", f"{facts.machine}, MicroPython {facts.micropython}")]
        if not board.settings:
            rows.append(("Logger", "none: `cryogauge logger deploy STATION` installs one"))
            return list(table(rows))
        records = newest_records(board)
        rows = [*_identity(board), *rows]
        if board.has_logger:
            if set_clock:
                board.set_clock()
            state = board.state()
            rows += [("Clock", _clock(board)), *_newest(records), *_journal(board, state)]
        else:
            rows.append(("Trouble", f"the firmware cannot start: {board.trouble}. Deploy again"))
    return [*table(rows), *_events(records), *_summaries(records)]


def newest_records(board: Visit) -> Records:
    """The journal's last few days, oldest first."""
    files: dict[str, bytes] = {}
    for path in reversed(board.segments()):
        with suppress(BoardError):
            files[path] = board.read_file(path, MAX_SEGMENT_BYTES)
        if sum(map(len, files.values())) >= _LOOK_BACK_BYTES:
            break
    return [pair for journal in recover(files).journals for pair in journal.in_order()]


def _identity(board: Visit) -> Iterator[tuple[str, str]]:
    settings = board.settings
    trial = ", on trial" * ("trial" in board.boot)
    yield "Logger", settings["name"] + " (simulated)" * board.facts.simulated
    yield "Release", f"{settings['release']} in slot {board.boot['slot']}{trial}"
    yield "Deployed", iso(settings["deployed_s"])
    yield "Links", ", ".join(link["type"] for link in settings["links"]) or "none"


def _clock(board: Visit) -> str:
    error_s = board.clock_error_s
    if error_s is None:
        found = "lost when the board had to be reset" if board.cable.was_reset else "lost"
    elif abs(error_s) <= 1:
        found = "within 1 s of this computer's"
    else:
        found = f"{abs(error_s)} s {'ahead of' if error_s > 0 else 'behind'} this computer's"
    return found + "; it has now been set" * board.clock_was_set


def _newest(records: Records) -> Iterator[tuple[str, str]]:
    samples = [pair for pair in records if pair[1].kind == SAMPLE]
    if not samples:
        yield "Last sample", "none yet"
        return
    layout, record = samples[-1]
    values = {
        name: raw if isinstance(raw, str) else amount(raw / 10**decimals, name)
        for (name, decimals), raw in zip(layout, record.values, strict=True)
    }
    yield "Battery", values.get("battery_v", "not measured")
    yield "Last sample", _when(record)
    named = zip(values, record.values, strict=True)
    if faults := [f"{name} ({raw})" for name, raw in named if isinstance(raw, str)]:
        yield "Faults", ", ".join(faults)


def _journal(board: Visit, state: State) -> Iterator[tuple[str, str]]:
    every_s = board.settings["sample_every_s"]
    undelivered = state.end - max(state.delivered, state.first)
    yield "Records", f"{state.end - state.first} kept, {undelivered} undelivered"
    yield (
        "Space",
        f"about {state.room * every_s // DAY_S} days more, at a sample every {interval(every_s)}, "
        "before undelivered records must go",
    )


def _events(records: Records) -> Iterator[str]:
    rows = []
    for _, record in records:
        if record.kind == EVENT and record.values[0] != events.SUMMARY:
            name, fields = events.describe(record.values)
            rows.append((_when(record), name, " ".join(f"{k}={v}" for k, v in fields.items())))
    if rows:
        yield from ("", "Last events")
        yield from table(rows[-_EVENTS_SHOWN:], "  ")


def _summaries(records: Records) -> Iterator[str]:
    newest = {}
    for layout, record in records:
        if record.kind == EVENT and record.values[0] == events.SUMMARY:
            place, count, mean, low, low_s, high, high_s = map(int, record.values[1:8])
            name, decimals = layout[place]
            shown = [amount(value / 10**decimals, name) for value in (mean, low, high)]
            newest[name] = (name, count, *shown[:2], iso(low_s), shown[2], iso(high_s))
    if newest:
        yield from ("", "Newest daily summaries")
        header = ("channel", "samples", "mean", "lowest", "at", "highest", "at")
        yield from table([header, *newest.values()], "  ")


def _when(record: Record) -> str:
    return iso(record.time_s) + " (clock not set)" * (not record.synced)
