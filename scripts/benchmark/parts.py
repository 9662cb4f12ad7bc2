"""The parts of the benchmark. Each prints its rows of one table."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from postgres_server import Server

from benchmark.growth import growth
from benchmark.pages import page_times
from benchmark.retailer import MonthTimings, Retailer, Timing
from benchmark.workload import account_id

HISTORY, ROUNDS = 12, 3
PAST_BILLS = 24


def show(work: str, figure: str) -> None:
    """Prints one row."""
    print(f"| {work} | {figure} |", flush=True)


def spread(ratios: Iterable[float]) -> str:
    """The median of some ratios, with their range."""
    found = sorted(ratios)
    return f"{statistics.median(found):.2f} ({found[0]:.2f}–{found[-1]:.2f})"


def seconds(month: MonthTimings, steps: Iterable[str] | None = None) -> float:
    """The processor time of a whole month, or of some of its steps."""
    return sum(month[step].cpu for step in steps or month)


def rate(count: int, times: Iterable[float]) -> str:
    """So many a second, at the median time."""
    return f"{count / statistics.median(times):,.0f}"


def _tuned_rate(accounts: int) -> float:
    clock = "import time, yardstick; time.perf_counter = time.process_time"
    code = f"{clock}; print(yardstick.tuned_rate({accounts}, {HISTORY}))"
    return float(json.loads(subprocess.check_output([os.environ["YARDSTICK_PYTHON"], "-c", code])))


def beside_the_release(folder: Path, accounts: int) -> None:
    """The whole month and a correction, by each version in turn: a machine's speed drifts."""
    ours = Retailer(folder, accounts, HISTORY).build()
    release = Retailer(folder, accounts, HISTORY, python=os.environ["RELEASE_PYTHON"]).build()
    settled = [(ours.settle_wrong_index(), release.settle_wrong_index()) for _ in range(ROUNDS)]
    rounds = [
        (ours.whole_month(), release.whole_month(), _tuned_rate(accounts)) for _ in range(ROUNDS)
    ]
    steps = list(rounds[0][0])
    groups = {"A whole month": steps, **{x: [x] for x in steps}, "Readings and bills": steps[1:3]}
    for name, some in groups.items():
        _show_pair(name, accounts, [(seconds(a, some), seconds(b, some)) for a, b, _ in rounds])
    ratios = (accounts / seconds(month, steps[1:3]) / tuned for month, _, tuned in rounds)
    show("The same against the tuned yardstick", f"{spread(ratios)} ×")
    if len({each.answer for pair in settled for each in pair}) != 1:
        raise SystemExit(f"The two versions settle different accounts: {settled}")
    _show_pair(
        "Settling one wrong index",
        settled[0][0].answer,
        [(a.cpu, b.cpu) for a, b in settled],
    )
    periods = accounts * ours.billed
    show("`settle --all`", f"{rate(periods, [ours.step('settle_all').cpu])} periods/s")
    whole = ours.step("verify")
    show("Full `verify`", f"{rate(whole.answer, [whole.cpu])} events/s")
    sizes = [Path(each.db).stat().st_size / periods for each in (ours, release)]
    show("Stored for each account and month", f"{sizes[0]:,.0f} bytes; the release {sizes[1]:,.0f}")


def _show_pair(work: str, count: int, times: list[tuple[float, float]]) -> None:
    ours, theirs = zip(*times, strict=True)
    ratio = spread(b / a for a, b in times)
    show(work, f"{rate(count, ours)} accounts/s; the release {rate(count, theirs)}: {ratio} ×")


def with_long_history(folder: Path, accounts: int) -> None:
    """The same work on ten times the history, in turns with the usual history."""
    long, short = (Retailer(folder, accounts, months).build() for months in (10 * HISTORY, HISTORY))
    ratios = [long.settle_wrong_index().cpu / short.settle_wrong_index().cpu for _ in range(ROUNDS)]
    show("Settling one wrong index, ten times the history", f"{spread(ratios)} × the time")
    ratios = [seconds(long.whole_month()) / seconds(short.whole_month()) for _ in range(ROUNDS)]
    show("A whole month, ten times the history", f"{spread(ratios)} × the time")


def of_one_account() -> None:
    """How the work on one account grows with its payments, and with its late periods."""
    for grown, steps in growth().items():
        ratios = ", ".join(f"{step} {large / small:.1f}" for step, (small, large) in steps.items())
        show(f"One account with ten times the {grown}", f"{ratios} × the time")


def _show_steps(title: str, accounts: int, timings: dict[str, Timing]) -> None:
    for step, each in timings.items():
        figures = (
            f"{each.seconds:,.0f} s, {each.cpu:,.0f} on the processor; {each.megabytes:.0f} MB"
        )
        show(f"{title}, {accounts:,} accounts: {step}", figures)


def at_scale(folder: Path, accounts: int) -> None:
    """The memory of every step in a large ledger, and the time of its pages."""
    large = Retailer(folder, accounts, 1).build()
    timings = large.whole_month()
    timings["One wrong index"] = large.settle_wrong_index(months_back=0)
    _show_steps("SQLite", accounts, timings)
    # Pages have most to do when a month is read and not yet billed.
    large.step("load", files=[large.workload.readings([large.billed + 1])])
    times = page_times(large.db, accounts)
    for path, milliseconds in times.items():
        print(f"{milliseconds:7.0f} ms  {path}", file=sys.stderr)
    slowest = max(times, key=times.__getitem__)
    figure = f"median {statistics.median(times.values()):.0f} ms; slowest {times[slowest]:.0f} ms"
    show(f"{len(times)} pages, {accounts:,} accounts", f"{figure}, `{slowest}`")


def on_postgres(folder: Path, accounts: int, programs: Path) -> None:
    """A whole month on a PostgreSQL server, with two Dask workers."""
    with closing(Server(programs)) as server:
        large = Retailer(folder, accounts, 1, url=server.url(), workers=2).build()
        timings = large.whole_month()
        _show_steps("PostgreSQL", accounts, timings)
        show(
            f"PostgreSQL, {accounts:,} accounts: the whole month",
            f"{sum(each.seconds for each in timings.values()):,.0f} s",
        )


def taking_over(folder: Path, accounts: int) -> None:
    """A takeover with two years of past bills. One account in twenty brings its readings too."""
    priced = max(20, accounts // 20)
    old = Retailer(folder, priced, PAST_BILLS)
    old.set_up()
    old.step("load", files=[old.workload.readings(range(PAST_BILLS + 1))])
    old.step("bills", day=old.workload.billing_day(PAST_BILLS))
    new = Retailer(folder, accounts, PAST_BILLS)
    workload = new.workload

    def rows() -> Iterator[list[object]]:
        for count in range(1, PAST_BILLS + 1):
            totals = {int(account): total for account, _, total in old.bills_of(count)}
            for n in range(accounts):
                total = totals[n % priced]
                unpaid = total if count == PAST_BILLS else 0
                yield [account_id(n), workload.reading_day(n, count), total, unpaid]

    timings = {"Customers": new.set_up()}
    past = workload.write("past_bills", "account,period_end,total,unpaid", rows())
    timings["Past bills"] = new.step("load", files=[past])
    timings["Last readings"] = new.step("load", files=[workload.readings([PAST_BILLS])])
    timings["Earlier readings"] = new.step(
        "load", files=[workload.readings(range(PAST_BILLS), priced)]
    )
    timings["Check"], timings["Confirm"] = new.step("check_takeover"), new.step("confirm_takeover")
    right = {"bills": accounts * PAST_BILLS, "priced": priced * PAST_BILLS, "differ": 0}
    if timings["Check"].answer != right or timings["Confirm"].answer != right["priced"]:
        raise SystemExit(f"The takeover does not add up: {timings}")
    _show_steps("Takeover", accounts, timings)
