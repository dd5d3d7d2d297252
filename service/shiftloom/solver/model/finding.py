"""A broken rule, as the audit's checks report it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from shiftloom.solver.model.messages import Message
from shiftloom_schemas import Violation


@dataclass(frozen=True)
class Finding:
    """A `Violation` whose message has not been worded yet. The fields mean the same in both."""

    rule: str
    message: Message
    worker_ids: tuple[str, ...] = ()
    at: datetime | None = None
    amount: float | None = None
    pinned: bool = False

    def to_violation(self) -> Violation:
        """Return it as results give it."""
        return Violation(
            rule=self.rule,
            worker_ids=self.worker_ids,
            at=self.at,
            amount=self.amount,
            message=self.message.text(),
            pinned=self.pinned,
        )


def as_number(amount: timedelta | int) -> float:
    """Return an amount as results give it: a time in hours to four places, and a count as it is."""
    if isinstance(amount, timedelta):
        return round(amount / timedelta(hours=1), 4)
    return amount
