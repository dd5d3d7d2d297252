"""The objective and the penalties: equations 6 to 15."""

from shiftloom.solver.baselines.paper.model import (
    DAILY_HOURS,
    HOURS,
    NOBODY,
    OVER_DAYS,
    OVER_HOURS,
    REST,
    RIVALS,
    RUN,
    UNDER_DAYS,
    UNDER_HOURS,
    UNPOPULAR,
    USED,
    WAGES,
    WEEKEND,
    WORKED,
    Model,
    Roster,
)
from shiftloom.solver.jit import entry_point, inline, subroutine
from shiftloom.solver.model.arrays import Array

# An individual's score: the penalised objective and the plain one, the penalties for hard rules, the open hours,
# the penalties for missed minimums, and the number of workers whose tree rejects their week.
FITNESS, OBJECTIVE, BROKEN, OPEN, SHORT, OBJECTIONS = range(6)
SCORES = 6


@subroutine
def price(model: Model, roster: Roster, worker: int) -> float:
    """Measure one worker's week against the roster's totals, and return the weighted sum of its terms."""
    own, terms = model.workers[worker], roster.terms[worker]
    cost, minutes, unpopular, weekend = own["cost"], own["minutes"], own["unpopular"], own["weekend"]
    days = short_rests = together = too_long = rested = 0
    daily_hours, run, run_is_new = 0.0, own["run_before"], False
    for day in range(7):
        index = roster.held[worker, day]
        if index != NOBODY:
            shift, pair = model.shifts[index], model.pairs[index, worker]
            cost += pair["cost"]
            daily_hours += pair["daily_hours"]
            minutes += shift["minutes"]
            unpopular += shift["unpopular"]
            weekend += shift["weekend"]
            short_rests += shift["start"] < rested
            rested = shift["end"] + own["rest"]
            run_is_new = True
            for place in range(own["first_rival"], own["last_rival"]):
                for near in range(max(0, day - 1), min(7, day + 2)):
                    if roster.held[model.rivals[place], near] != NOBODY:
                        other = model.shifts[roster.held[model.rivals[place], near]]
                        together += max(0, min(shift["end"], other["end"]) - max(shift["start"], other["start"]))
        if index != NOBODY or own["fixed_end"][day]:
            days += 1
            run += 1
        else:
            too_long += run_is_new * max(0, run - own["max_run"])
            run, run_is_new = 0, False
    terms[WAGES] = cost
    terms[HOURS] = abs(minutes - own["hours_share"] * roster.totals[0]) / 60
    terms[UNPOPULAR] = abs(unpopular - own["undesirable_share"] * roster.totals[1])
    terms[WEEKEND] = abs(weekend - own["undesirable_share"] * roster.totals[2])
    terms[UNDER_HOURS] = max(0, own["min_minutes"] - minutes) / 60
    terms[OVER_HOURS] = max(0, minutes - own["max_minutes"]) / 60
    terms[DAILY_HOURS] = daily_hours
    terms[UNDER_DAYS] = max(0, own["min_days"] - days)
    terms[OVER_DAYS] = max(0, days - own["max_days"])
    terms[RUN] = too_long + run_is_new * max(0, run + own["run_after"] - own["max_run"])
    terms[RIVALS] = together
    terms[REST] = short_rests
    terms[USED] = days > 0
    terms[WORKED] = minutes
    return weigh(model, roster, worker, WAGES, USED)


@inline
def weigh(model: Model, roster: Roster, worker: int, first: int, last: int) -> float:
    """Return the weighted sum of a worker's terms from `first` to `last`, as last priced."""
    total = 0.0
    for term in range(first, last + 1):
        total += model.weights[term] * roster.terms[worker, term]
    return total


@entry_point
def evaluate(model: Model, roster: Roster, score: Array) -> None:
    """Price every worker and fill in the score, but for its objections."""
    minutes = unpopular = weekend = open_minutes = 0
    for worker in range(len(model.workers)):
        own = model.workers[worker]
        minutes += own["minutes"]
        unpopular += own["unpopular"]
        weekend += own["weekend"]
    for index in range(len(model.shifts)):
        shift = model.shifts[index]
        if roster.genes[index] == NOBODY:
            open_minutes += shift["minutes"]
        else:
            minutes += shift["minutes"]
            unpopular += shift["unpopular"]
            weekend += shift["weekend"]
    roster.totals[0], roster.totals[1], roster.totals[2] = minutes, unpopular, weekend
    fitness = objective = broken = short = 0.0
    for worker in range(len(model.workers)):
        fitness += price(model, roster, worker)
        counted_twice = model.weights[RIVALS] * roster.terms[worker, RIVALS] / 2
        fitness -= counted_twice
        objective += weigh(model, roster, worker, WAGES, WEEKEND)
        short += weigh(model, roster, worker, UNDER_HOURS, UNDER_DAYS)
        broken += weigh(model, roster, worker, OVER_HOURS, REST) - counted_twice
    score[FITNESS] = fitness + model.open_weight * open_minutes / 60
    score[OBJECTIVE], score[BROKEN], score[OPEN], score[SHORT] = objective, broken, open_minutes / 60, short
