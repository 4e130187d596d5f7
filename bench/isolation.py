"""Keeps a peer's search from running on into the next measurement."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any


def serve(pipe: Connection, action: Callable[..., object], *arguments: object) -> None:
    os.setpgid(0, 0)
    # Workers that had to import everything again would use up the peer's time.
    multiprocessing.set_start_method("fork", force=True)
    pipe.send(action(*arguments))
    signal.pause()


def call_apart(
    limit: float | None, action: Callable[..., object], *arguments: object
) -> Any:  # noqa: ANN401
    """Calls `action` in a process that is then killed, with all its workers.

    cotengra's go on with their trials after it has answered. Returns None if there is
    no answer within `limit` seconds.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(
        target=serve, args=(sender, action, *arguments)
    )
    process.start()
    sender.close()
    assert process.pid
    try:
        return receiver.recv() if receiver.poll(limit) else None
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.join()
