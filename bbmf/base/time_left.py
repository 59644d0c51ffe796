"""How far a piece of work has come, and how long the rest will take."""

# A log hears of work after this long, and then at gaps that double up to the longest.
FIRST_GAP_SECONDS = 10
LONGEST_GAP_SECONDS = 600


class TimeLeft:
    """Times are in seconds, on any one clock."""

    def __init__(self, now: float) -> None:
        self.began = now
        self._due = now + FIRST_GAP_SECONDS
        self._share = 0.0
        # The speed counts from the first report, since compiling or a checkpoint may precede it.
        self._first: tuple[float, float] | None = None

    def advance(self, share: float, now: float) -> None:
        if share and not self._first:
            self._first = share, now
        self._share = share

    def describe(self, now: float) -> str:
        if not self._first or not self._first[0] < self._share < 1:
            return f"{_duration(now - self.began)} so far"
        share, then = self._first
        left = (1 - self._share) * (now - then) / (self._share - share)
        return f"{int(100 * self._share)}%, about {_duration(left)} left"

    def is_due_in_log(self, now: float) -> bool:
        """True once for each line that a log should get."""
        if now < self._due:
            return False
        self._due = now + min(now - self.began, LONGEST_GAP_SECONDS)
        return True


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
