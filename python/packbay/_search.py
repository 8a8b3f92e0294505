"""The search."""

import numbers
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ._data import to_json
from ._native import InputError
from ._result import Layout, Placement, Result, layout_data
from ._scene import Scene, native_of, warn

LONGEST_SECONDS = 1e9


@dataclass(frozen=True)
class Progress:
    """The state of a running search."""

    fraction: float
    """The share of the budget that is used, from 0 to 1."""
    moves: int
    best: float | None
    """The goal's measure, or the objectives' score, of the best legal layout so far."""


def whole(key: str, value: object, least: int, most: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value % 1 == 0):  # type: ignore[operator]
        raise InputError(f"`{key}` must be a whole number from {least} to {most}, not {value!r}")
    return int(value)  # type: ignore[call-overload, no-any-return]


def printer() -> Callable[[Progress], None]:
    """A line at each tenth of the budget."""
    shown = -1

    def show(progress: Progress) -> None:
        nonlocal shown
        if int(10 * progress.fraction) > shown:
            shown = int(10 * progress.fraction)
            best = (
                "no legal layout yet"
                if progress.best is None
                else f"best legal: {progress.best:.6g}"
            )
            print(f"{progress.fraction:4.0%}  {best}", file=sys.stderr, flush=True)

    return show


def lost_parts(starts: Sequence[object], result: Result) -> set[str]:
    """Those of which the scene knows nothing."""
    lists = [own.placements if isinstance(own, Result) else own for own in starts]
    given = (each for own in lists if isinstance(own, list | tuple) for each in own)
    names = {own.part for own in given if isinstance(own, Placement)}
    return names - {own["part"] for own in result.data["placements"] + result.data["left_out"]}


def pack(
    scene: Scene,
    *,
    time: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    threads: int = 0,
    method: str | None = None,
    schedule: str | None = None,
    start: Layout | Sequence[Result] | None = None,
    stay: bool = False,
    alternatives: int = 1,
    progress: Callable[[Progress], object] | bool = False,
) -> Result:
    """Searches for the best layout. The result's `legal` says whether it found a legal one.

    Other threads run meanwhile. Ctrl-C ends the search, and gives the best layout so far.

    Args:
        time: Seconds; by default half a second a part, and at least 10.
        moves: A budget in place of `time`, with which a seed and `threads` repeat their result.
        threads: 0 is one for each core.
        method, schedule: As in a scene file; by default the scene's.
        start: A layout to begin from; for `evolve`, also a list of results.
        stay: Moves the parts of `start` as little as possible.
        alternatives: How many layouts that really differ are wanted in all.
        progress: Called with a `Progress` tens of times a second; True prints it.
    """
    if time is not None and moves is not None:
        raise InputError("give either `time` or `moves`")
    if time is not None and not (isinstance(time, numbers.Real) and 0 < time <= LONGEST_SECONDS):
        raise InputError(f"`time` must be a number of seconds above zero, not {time!r}")
    if stay and start is None:
        raise InputError("`stay` needs a `start`")
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError("`progress` must be a function, True or False")
    starts: Sequence[object] = [] if start is None else [start]
    if isinstance(start, list | tuple) and start and isinstance(start[0], Result):
        starts = start
    request = {
        "time": time,
        "moves": None if moves is None else whole("moves", moves, 1, 2**63),
        "seed": whole("seed", seed, 0, 2**64 - 1),
        "threads": whole("threads", threads or 0, 0, 256),
        "method": method,
        "schedule": schedule,
        "starts": [layout_data(own, "start") for own in starts],
        "stay": bool(stay),
        "alternatives": whole("alternatives", alternatives, 1, 100),
    }
    listener = printer() if progress is True else progress

    def hear(fraction: float, tried: int, best: float | None) -> None:
        if listener:
            listener(Progress(fraction, tried, best))

    result = Result(native_of(scene).pack(to_json(request), hear))
    warn(
        f"{name} of the start is not taken over: the scene has no such part"
        for name in sorted(lost_parts(starts, result))
    )
    return result
