"""Stops work cleanly on Ctrl-C, and on the signals with which other programs ask for the same."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# From the keyboard, from `kill` or a batch system, and from a terminal that closes.
_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if name in dir(signal)]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and its like back until the block ends."""
    usual = {number: handler for number, handler in _handlers().items() if callable(handler)}
    held = []
    for number in usual:
        signal.signal(number, lambda number, frame: held.append((number, frame)))
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        if held:
            usual[held[0][0]](*held[0])


@contextmanager
def stopping_cleanly() -> Iterator[None]:
    """For a command: each of these signals acts as Ctrl-C, and decides the exit status.

    One that is ignored, as under `nohup`, stays so.
    """
    received = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    untouched = (signal.SIG_DFL, signal.default_int_handler)
    usual = {number: handler for number, handler in _handlers().items() if handler in untouched}
    for number in usual:
        signal.signal(number, stop)
    try:
        yield
    except BaseException:  # an interrupted library may raise anything
        if not received:
            raise
        raise SystemExit(128 + received[0]) from None
    finally:
        # While Python waits for its threads, a second Ctrl-C would print a traceback.
        for number, handler in usual.items():
            signal.signal(number, signal.SIG_DFL if received else handler)


def _handlers() -> dict[int, Any]:
    """Only the main thread ever gets a signal."""
    is_main = threading.current_thread() is threading.main_thread()
    return {number: signal.getsignal(number) for number in _STOPS if is_main}
