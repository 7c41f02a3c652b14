"""The settings that calls run under: memory, threads, an executor and progress."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from symrel.model.errors import InputError, TooLargeError
from symrel.model.values import whole_number

T = TypeVar("T")
R = TypeVar("R")
ADDRESS_SHARE = 0.8
GRAPH_BYTES = 500  # about what networkx takes for a node, or for an edge of a multigraph
SMALL = 2**24  # bytes, for which it is not worth asking the system
SHORTEST_PIECE, WORTH_SHARING, LONGEST_PIECE = 1e5, 3e5, 1e8  # nanoseconds of compiled work


@dataclass(frozen=True)
class Settings:
    memory: int | None = None
    workers: int = 1
    executor: Executor | None = None
    progress: bool = False
    tasks: int = 1  # how many like this one share the machine's memory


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

    None of them changes a result.

    Parameters
    ----------
    memory : int, optional
        The budget for a computation's large tables, in bytes. By default it is half of what is free, within
        the limits of a container, a batch job, a Dask worker and `ulimit`. With an executor it is for each task.
    workers : int, optional
        The number of threads, by default 1.
    executor : concurrent.futures.Executor, optional
        Takes the work that splits into independent tasks.
    progress : bool, optional
        Whether a long computation shows a bar on standard error.

    Returns
    -------
    context manager

    Raises
    ------
    InputError
        If `memory` or `workers` is not a positive whole number, or `executor` is not an `Executor`.

    Notes
    -----
    The settings belong to the present thread or asynchronous task, and blocks may be nested.

    Examples
    --------
    >>> import networkx as nx, symrel
    >>> with symrel.settings(memory=2**30, workers=2):
    ...     symrel.reliability_polynomial(nx.cycle_graph(4)).counts
    (0, 0, 0, 4, 1)
    """
    chosen = current()
    if memory is not None:
        whole = int(memory) if isinstance(memory, float) and memory.is_integer() else memory
        chosen = replace(chosen, memory=whole_number(whole, "memory (in bytes)", 1))
    if workers is not None:
        chosen = replace(chosen, workers=whole_number(workers, "workers", 1))
    if executor is not None:
        if not isinstance(executor, Executor):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
        chosen = replace(chosen, executor=executor)
    if progress is not None:
        chosen = replace(chosen, progress=bool(progress))
    with _using(chosen):
        yield


def default_budget() -> int:
    """Half of the memory that is free."""
    from symrel.model.memory import free_memory

    return max(1, free_memory(current().tasks) // 2)


def size_text(size: float) -> str:
    for unit in ("bytes", "KB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1024
    return f"{size:.3g} TB"


class Budget:
    """The memory that one computation may use; `advice` ends the message when it needs more."""

    def __init__(self, what: str, advice: str) -> None:
        self.what, self.advice, self.given = what, advice, current().memory

    @cached_property
    def _addresses(self) -> float:
        from symrel.model.memory import free_addresses

        return free_addresses()

    @cached_property
    def _chosen(self) -> int:
        return self.given or default_budget()

    @property
    def limit(self) -> int:
        """Addresses are this process's alone, so it may take most of them; the rest is for libraries and threads."""
        return max(1, int(min(self._chosen, ADDRESS_SHARE * self._addresses)))

    def allows(self, size: float) -> bool:
        return size <= min(SMALL, self.given or SMALL) or size <= self.limit

    def share(self, size: int) -> int:
        """As much of `size` as is allowed."""
        return size if self.allows(size) else self.limit

    def is_tight(self, reserved: int) -> bool:
        """Whether to reserve no more than will be written, in a table that would like so many bytes.

        Memory that is never written costs nothing, and fresh memory is slow, so a growing table asks for plenty,
        seldom. But a limit on addresses counts it all.
        """
        return reserved > SMALL and self._addresses < 4 * self.limit

    def require_graph(self, nodes_and_edges: int) -> None:
        self.require(GRAPH_BYTES * nodes_and_edges)

    def require(self, size: float) -> None:
        if self.allows(size):
            return
        need, budget = size_text(min(size, 1e300)), size_text(self.limit)
        over = "more than" if need == budget else f"about {need} or more, over"
        how = "(ulimit -v)" if self.limit < self._chosen else "(settings(memory=), --memory)"
        raise TooLargeError(
            f"{self.what} needs {over} the memory budget of {budget}; raise it {how}, or {self.advice}"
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


class Threads:
    """Threads for compiled code, which runs without the interpreter lock. They start when first needed."""

    def __init__(self) -> None:
        self.workers = current().workers
        self.pool = ThreadPoolExecutor(max(1, self.workers - 1))

    def __enter__(self) -> "Threads":
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.shutdown()

    def run(self, kernel: Callable[[int, int], object], count: int, nanoseconds: float) -> None:
        """Call kernel(start, stop) on pieces of range(count), given the rough time for all of it.

        Pieces are short, as Ctrl-C is heard only between them.
        """
        shared = self.workers > 1 and nanoseconds > WORTH_SHARING
        if count and not shared and nanoseconds < LONGEST_PIECE:
            kernel(0, count)
            return
        queue: deque[tuple[int, int]] = deque()
        start = 0
        while start < count:
            size = count * LONGEST_PIECE / max(nanoseconds, 1)
            if shared:  # ever shorter, so that the threads end together
                size = min(
                    size, max((count - start) / (2 * self.workers), count * SHORTEST_PIECE / nanoseconds)
                )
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


def _task(function: Callable[[T], R], item: T, chosen: Settings) -> R:
    with _using(chosen):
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
    # The standard pools have no public name for their size. A Dask worker finds its neighbours itself.
    each = Settings(memory=memory, tasks=getattr(executor, "_max_workers", 1))
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(executor.submit(_task, function, item, each))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
        if chosen.executor is None:
            executor.shutdown(wait=False)
