"""`Deadline`: the time limit of an optimisation, shared out among its steps."""

from reliefnet.jobs.cancellation import stop_if_cancelled
from reliefnet.simulation.compiled import working_time


class Deadline:
    """The time left for a search, and whether running out of it has cut anything short."""

    def __init__(self, seconds: float, parent: "Deadline | None" = None) -> None:
        self._end = working_time() + seconds
        self._parent = parent
        self.limit: float = parent.limit if parent else seconds
        self.cut_short = False
        # On the outermost deadline: whether any step was cut short, even a `detached` one.
        self.hurried = False
        self._outermost: Deadline = parent._outermost if parent else self

    @property
    def left(self) -> float:
        return max(0.0, self._end - working_time())

    def share(self, fraction: float) -> "Deadline":
        """A deadline for one step, with part of the time left."""
        return Deadline(self.left * fraction, self)

    def detached(self, fraction: float) -> "Deadline":
        """The same for a step that the result does not rest on, which is not cut short with it."""
        step = Deadline(self.left * fraction)
        step.limit, step._outermost = self.limit, self._outermost
        return step

    def interrupt(self) -> None:
        """Record, here and in the enclosing deadlines, that a search was cut short."""
        self.cut_short = self._outermost.hurried = True
        if self._parent is not None:
            self._parent.interrupt()

    def is_up(self) -> bool:
        """Whether to stop now. Ask only when there is more to do."""
        stop_if_cancelled()
        if self.left == 0:
            self.interrupt()
        return self.left == 0
