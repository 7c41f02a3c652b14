"""The settings that calls run under: memory, threads, an executor and progress."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from symrel.model.errors import InputError, TooLargeError
from symrel.model.values import whole_number

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Settings:
    memory: int | None = None
    workers: int = 1
    executor: Executor | None = None
    progress: bool = False


_DEFAULT = Settings()
_settings = ContextVar("settings", default=_DEFAULT)
_tracking = ContextVar("tracking", default=False)


def current() -> Settings:
    return _settings.get()


@contextmanager
def _using(chosen: Settings) -> Iterator[None]:
    token = _settings.set(chosen)
    try:
        yield
    finally:
        _settings.reset(token)


@contextmanager
def settings(
    *,
    memory: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Iterator[None]:
    """Set the resources for the calls inside a `with` block. What is not given stays as it was.

    `memory` is in bytes (default: half of what is free), `workers` is a number of threads (default 1),
    `executor` takes the work that splits into independent tasks, and `progress` shows a bar on standard
    error. None of them changes a result.

    >>> import networkx as nx, symrel
    >>> with symrel.settings(memory=2**30, workers=2):
    ...     symrel.reliability_polynomial(nx.cycle_graph(4)).counts
    (0, 0, 0, 4, 1)
    """
    changes: dict[str, Any] = {}
    if memory is not None:
        whole = int(memory) if isinstance(memory, float) and memory.is_integer() else memory
        changes["memory"] = whole_number(whole, "memory (in bytes)", 1)
    if workers is not None:
        changes["workers"] = whole_number(workers, "workers", 1)
    if executor is not None:
        if not isinstance(executor, Executor):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
        changes["executor"] = executor
    if progress is not None:
        changes["progress"] = bool(progress)
    with _using(replace(current(), **changes)):
        yield


def default_budget() -> int:
    """Half of the memory that is free."""
    import psutil

    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # a container may have far less than its host
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return free // 2


def size_text(size: float) -> str:
    for unit in ("bytes", "KB", "MB", "GB"):
        if size < 1000:
            return f"{size:.3g} {unit}"
        size /= 1024
    return f"{size:.3g} TB"


class Budget:
    """The memory that one computation may use; `advice` ends the message when it needs more."""

    def __init__(self, what: str, advice: str) -> None:
        self.what, self.advice, self.limit = what, advice, current().memory

    def allows(self, size: float) -> bool:
        if self.limit is None:
            if size < 2**24:  # not worth asking the system
                return True
            self.limit = default_budget()
        return size <= self.limit

    def share(self, size: int) -> int:
        """As much of `size` as is allowed."""
        return size if self.allows(size) else self.limit or 0

    def require(self, size: float) -> None:
        if not self.allows(size):
            raise TooLargeError(
                f"{self.what} needs about {size_text(min(size, 1e300))} or more, over the memory budget of "
                f"{size_text(self.limit or 0)}; raise it (settings(memory=), --memory), or {self.advice}"
            )


def track(items: Iterable[T], label: str, sizes: Sequence[float] | None = None) -> Iterator[T]:
    """Pass the items through, with a progress bar once they have taken 1.5 s. Only the outermost shows."""
    if not current().progress or _tracking.get():
        yield from items
        return
    _tracking.set(True)
    started, done, bar = time.monotonic(), 0.0, None
    try:
        for i, item in enumerate(items):
            yield item
            done += sizes[i] if sizes else 1
            if bar is None and time.monotonic() - started > 1.5:
                from tqdm import tqdm

                shape = (
                    "{desc}: {percentage:3.0f}%|{bar}| {elapsed}" if sizes else "{desc}: {n:.0f} {elapsed}"
                )
                total = sum(sizes) * (1 + 1e-9) if sizes else None
                bar = tqdm(
                    desc=label, total=total, initial=done, bar_format=shape, leave=False, file=sys.stderr
                )
            if bar is not None:
                bar.update(done - bar.n)
    finally:
        _tracking.set(False)
        if bar is not None:
            bar.close()


class Crew:
    """Threads for compiled code, which runs without the interpreter lock. They start when first needed."""

    def __init__(self) -> None:
        self.workers = current().workers
        self.pool = ThreadPoolExecutor(max(1, self.workers - 1))

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.shutdown()

    def run(self, kernel: Callable[[int, int], object], count: int, nanoseconds: float) -> None:
        """Call kernel(start, stop) on pieces of range(count), given the rough time for all of it.

        Pieces are short, as Ctrl-C is heard only between them.
        """
        shared = self.workers > 1 and nanoseconds > 3e5
        queue: deque[tuple[int, int]] = deque()
        start = 0
        while start < count:
            size = count * 1e8 / max(nanoseconds, 1)
            if shared:  # ever shorter, so that the threads end together
                size = min(size, max((count - start) / (2 * self.workers), count * 1e5 / nanoseconds))
            queue.append((start, start := min(count, start + max(1, round(size)))))

        def work() -> None:
            try:
                while True:
                    try:
                        piece = queue.popleft()
                    except IndexError:
                        return
                    kernel(*piece)
            finally:
                queue.clear()

        others = [self.pool.submit(work) for _ in range(self.workers - 1)] if shared else []
        work()
        for other in others:
            if not other.cancel():  # on a busy machine a thread may not even have woken yet
                other.result()


def _task(function: Callable[[T], R], item: T, memory: int | None) -> R:
    with _using(Settings(memory=memory)):
        return function(item)


def distribute(function: Callable[[T], R], items: Iterable[T], *, threads: bool = True) -> Iterator[R]:
    """`map`, on the executor if there is one, else on the worker threads. Few tasks are held at a time.

    With threads=False and no executor the tasks run in turn, and each may use the threads itself.
    """
    chosen = current()
    if chosen.executor is None and (chosen.workers == 1 or not threads):
        yield from map(function, items)
        return
    executor = chosen.executor or ThreadPoolExecutor(chosen.workers)
    window = max(4 * chosen.workers, 64 if chosen.executor else 0)
    memory = chosen.memory if chosen.executor else (chosen.memory or default_budget()) // chosen.workers
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(executor.submit(_task, function, item, memory))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
        if chosen.executor is None:
            executor.shutdown(wait=False)
