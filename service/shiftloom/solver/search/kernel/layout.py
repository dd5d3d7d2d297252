"""The kernel's data: its record types, and the two named tuples of arrays that hold them.

A roster is a table of *cells*, [worker, cell], each of which holds one shift or none. A worker has
`SITE.cells_per_day` cells for each day. That is one, unless somebody has, or may have, several shifts in a day.

Units:

- Times are slots from the roster's start, unless a name says minutes.
- Wages are integers, so that sums are exact in any order: a rate, in the largest unit that divides all rates, times
  minutes, times thousandths for premiums. `SITE.wage_unit` converts them to currency.
- Every other cost and price is in currency.

The search minimises the objective, plus the *guidance* (costs that steer it but are not reported), plus penalties at
adaptive prices for open demand, missed minimums, violations of rules, and costs above their caps.
"""

from typing import NamedTuple

from shiftloom.solver.model.arrays import Array, record
from shiftloom_schemas.base import MAX_WEEKS
from shiftloom_schemas.rules import MAX_BREAKS, MAX_DUTIES, MAX_TIERS

# The three loads that fairness shares out. Each has one term of the objective.
HOURS = 0
UNPOPULAR = 1
WEEKEND = 2
FAIRNESS_TERMS = 3

# A worker's two records of limits.
HARD = 0
WISHED = 1

# The rows of `KernelModel.premiums`.
MULTIPLIED = 0  # Thousandths of the rate.
REGULAR = 1  # Those of them that count toward a weighted overtime rate.
FLAT = 2  # Flat pay, in wage units.

# The rows of `KernelModel.fixed_sums`.
RATES = 0
EARNINGS = 1
PAID_MINUTES = 2

# What starts a tier of overtime.
DOUBLE_TIME = 0
PER_DAY = 1
PER_WEEK = 2

NO_ROLE = -1
"""The role of someone who is on duty but not needed, or of a shift that has yet to be given one."""
ANY_ROLE = -1
"""The last row of `KernelModel.holders`, which lists everyone. It equals NO_ROLE, so anyone can replace the idle."""
ALL_PRIORITIES = -1
"""The last row of `KernelModel.need`, which holds the whole demand."""
NOBODY = -1
FIXED_CELL = -1
"""Stands for the cell of someone who is on duty by a shift that may not move."""
NO_TARGET = -1
"""See `BALANCE.target`."""
FORBIDDEN = -1
"""See `SITE.over_cover_price`."""

FULL_SHARE = 2**36
"""A fair share of 1. Shares are fixed-point integers, so that their sums are exact in any order."""
NEVER = 2**20
"""A number of minutes that no roster reaches."""
PAST_ALL_SLOTS = 2**15
"""A slot that no roster reaches."""
UNBOUNDED = 2**60
"""A sum that no roster reaches."""
SITE_LIST = 0
"""The list of `KernelModel.catalogue` that holds the site's own named shifts. The others are for one worker each."""

MAX_EDITS = 8
"""The most cells that one move changes."""
SPARE = MAX_EDITS
"""The place after the last edit, and after the last draft, which holds a record while two are swapped."""
PRIORITY_WEIGHT = 16
"""An open position weighs this many times as much as one of the next priority."""

SHIFT = record(
    # Where it is kept.
    worker="i2",
    cell="i2",
    day="i2",
    week="i1",
    fixed="?",
    # What a move chooses. An empty cell has start == end.
    start="i2",
    end="i2",
    design="i2",  # Which of the problem's designed shifts this is, or NO_DESIGN.
    duties="i1",  # How many it has.
    breaks="i1",  # How many it has.
    flexible="?",  # Each duty may fill any role that is paid the same as its own, and not that one alone.
    # What follows from that. `shift.fit_shift` works it out.
    worked="i1",  # 1, or 0 for an empty cell.
    unpopular="i1",  # 1 or 0.
    cut_short="?",  # An absence ended it early.
    designed_duties="i1",  # For a designed shift, how many duties it was given.
    paid="i2",  # Minutes.
    fixed_row="i2",  # For a fixed shift, its row of `KernelModel.fixed_sums`.
    start_minute="i4",
    end_minute="i4",
    skills="i8",  # The set of roles that its first duty can fill.
    wages="i8",  # All but the `extra_wages` of TOTALS.
    preference_cost="f8",  # The cost of going against the worker's stated preferences.
    guidance="f8",  # Learned preference costs, changes to a published roster, changes of role, and off-centre breaks.
    # Its breaks and duties, as slots from the roster's start.
    break_start=("i2", MAX_BREAKS),
    break_end=("i2", MAX_BREAKS),
    role=("i1", MAX_DUTIES),
    duty_start=("i2", MAX_DUTIES),  # The first duty starts with the shift, whatever this says.
)
"""One cell of the roster."""

WORKER = record(
    profile="i4",  # Their row of `KernelModel.lengths`.
    shapes="i4",  # Their table of `KernelModel.shapes`, or ANY_SHAPE.
    catalogue="i4",  # Their list of `KernelModel.catalogue`. See SITE_LIST.
    main_role="i4",
    picks_roles="?",  # It matters, to pay or to a rule, which of their roles a shift names.
    has_extra_pay="?",  # `extra_pay` must be run for them.
    has_preferences="?",  # They have stated some.
    past_load=("i4", FAIRNESS_TERMS),  # What they bring from recent weeks.
)
"""What never changes about a worker."""

PAY_TERMS = record(
    has_overtime="?",
    seventh_day="?",  # All of a seventh day in a workweek is overtime.
    fixed_workday="?",  # A workday is the business day's 24 hours, and not the shifts that start in it.
    weighted="?",  # Overtime is paid on the week's mean rate, and not on the rate of the minutes worked.
    weekly_after="i4",  # These three thresholds are in minutes.
    daily_after="i4",
    double_after="i4",
    overtime_extra="i8",  # Thousandths of the rate.
    tiers="i8",  # How many higher rates there are, double time among them. They are listed from the lowest pay up.
    tier_start=("i1", MAX_TIERS + 1),  # DOUBLE_TIME, PER_DAY or PER_WEEK.
    tier_after=("i4", MAX_TIERS + 1),  # Minutes of overtime.
    tier_rise=("i8", MAX_TIERS + 1),  # Thousandths above the tier before.
    carried=("i4", 7),  # The paid minutes that earlier weeks' shifts have on each of the first days,
    carried_earnings="i8",  # and what those earn.
    split_pay="i8",  # For a day whose shifts are at least `split_gap` minutes apart.
    split_gap="i8",
    split_floor="i8",  # The minimum pay for each minute of a split day, and for an hour more.
    rest="i8",  # A rest that is shorter than so many minutes earns
    rest_pay="i8",  # this sum,
    rest_extra="i8",  # and these thousandths of the rate for the time that is worked within it.
)
"""What a worker is paid beyond each shift's own wages. Sums are in wage units."""

CHANGE_PAY = record(
    changed="i8",  # What is owed if the day's times change,
    cut="i8",  # or if its paid time shrinks,
    lost_minute="i8",  # and then also for each minute lost.
    grace="i4",  # A change of up to so many minutes is free.
    paid="i4",  # The day's paid minutes, as published.
    count="i4",  # Its shifts, as published.
)
"""What it costs to change one published day of one worker."""

SITE = record(
    wage_unit="f8",  # In currency.
    mean_rate="f8",  # An hour's pay.
    fairness_weights=("f8", FAIRNESS_TERMS),  # For a minute, an unpopular shift and a weekend shift.
    preference_weight="f8",  # For a minute that goes against a stated preference.
    # These five are guidance.
    change_price="f8",  # For changing a published shift.
    learned_hour_cost="f8",  # See `PreferenceCosts.hour_cost`.
    flexible_price="f8",  # For each slot of a flexible shift. Where it is 0, every shift is flexible.
    role_change_price="f8",  # For a change of role within a shift.
    unusual_price="f8",  # For a shift that is not among the named ones.
    over_cover_price="f8",  # For the square of the people above a role's maximum, or FORBIDDEN.
    team_rules="i8",  # The set of TEAM_RULES that are in use.
    slot_minutes="i4",
    cells_per_day="i4",
    open_cells_per_day="i4",  # How many of those new shifts may take.
    weeks="i4",
    first_day="i4",  # Where the roster starts in `KernelState.days` and `KernelModel.calendar`.
    names_duties="?",  # Cover is kept by `role_counts`, and not by `matching`.
    has_counting_rules="?",  # Some team rule charges slots.
    has_premiums="?",
    replanning="?",  # A roster has been published, and changes to it cost.
    designed="?",  # The problem gives the shifts, and only their workers are chosen.
    learned="?",  # There are preference costs.
)
"""What never changes about the site."""

SLOT = record(
    wanted="i8",  # The set of roles in which one more person would cover more.
    needed="i8",  # The set of roles that have any demand.
    price="f8",  # For each open position.
    violation_price="f8",
    missing="i4",  # Open positions, weighed by their priority.
    violation="i4",  # People on new shifts who break a team rule here.
    fixed_violation="i4",  # People on fixed shifts who do.
    present="i2",  # How many are on duty.
    day="i1",
    stale="?",  # Its matching must be brought up to date.
)
"""The cover of one slot."""

PRESENCE = record(
    skills="i8",  # The set of roles that they can fill here.
    wanted_without="i8",  # The roles that would be wanted if they left. It is empty if they can be spared.
    place="i2",  # Where they are in the slot's row of `KernelState.present`.
    cell="i2",  # The cell of the shift that puts them here, or FIXED_CELL.
    role="i1",  # The role that they do fill, or NO_ROLE.
)
"""One worker in one slot."""

ROLE_COUNT = record(
    price="f4",  # For each open position.
    missing="i4",  # Open positions, weighed by their priority.
    count="i2",  # The people in the role.
    need="i2",
    maximum="i2",
    over="i2",  # The people above the maximum.
)
"""One role in one slot, where duties are named."""

COUNT_CHANGE = record(worker="i2", cell="i2", start="i2", end="i2", role="i1", sign="i1")
"""A worker takes up a role (sign 1) or leaves it (sign -1) for a stretch of slots."""

WORKER_PRICES = record(shortfall="f8", violation="f8")
"""The adaptive prices of one worker's missed minimums and violations, for a minute."""

BALANCE = record(
    total="i8",  # Everyone's load together.
    target="i8",  # Shares are taken of this in place of the total, unless it is NO_TARGET.
    deviation="i8",  # The sum over workers of |load - share x total|, times FULL_SHARE.
    slope="i8",  # By how much that changes for each unit that the total rises, among those who are off their share.
    kink="i8",  # By how much it rises for each unit that the total moves either way, among those who are on it.
)
"""The state of one fairness term."""

SCORE = record(missing="i8", shortfall="i8", excess="i8", wages="i8", objective="f8", guidance="f8")
"""How good a roster is. `search.state.Score` explains the fields."""

SEARCH = record(
    random="u8",  # The state of the generator.
    accepted="i8",  # How many moves have been made.
    # The move on trial: how much of `KernelState.edits`, `.drafts` and `.count_changes` it fills.
    edit_count="i8",
    draft_count="i8",
    change_count="i8",
    # Sums over the roster as it stands.
    missing="i8",  # Open positions by priority, unworked slots of designed shifts, and each `fixed_violation`.
    shortfall="i8",
    violation="i8",  # Of all workers and slots. A roster is legal only where this is 0.
    team_charges="i8",  # What team rules have added to `violation` and `missing`.
    over_cover="i8",  # The sum of the squares of the people above each maximum.
    wages="i8",
    pay=("i8", MAX_WEEKS),
    preference_cost="f8",
    guidance="f8",
    # Fairness.
    fairness_weights=("f8", FAIRNESS_TERMS),  # The weights in force, which may differ from the site's.
    comparable="?",  # No weight is softened and no term has a target, so a roster may be kept as the best.
    # A wage budget.
    budget_binding="?",  # It has refused a move since prices last adapted.
    wage_penalty="f8",  # How many times wages count, so as to make room in it.
    # Caps on what following the preference costs may add.
    wage_cap="i8",
    excess_price="f8",  # For each unit of currency above that cap.
    unfairness_cap="f8",  # On the cost of sharing unpopular and weekend shifts unevenly.
    fairness_penalty="f8",  # How many times that cost counts, so as to keep within its cap.
    # Adaptive prices, for one person in one slot.
    design_price="f8",  # For a designed shift that nobody works.
    min_price="f8",
    max_price="f8",
    max_violation_price="f8",
    price_rise="f8",  # The factor on a price while its fault lasts,
    price_fall="f8",  # and the factor once it is mended.
    price_period="i8",  # The moves between two adaptations.
    moves_since_pricing="i8",
)
"""The sums and controls of one search."""


class KernelModel(NamedTuple):
    """What never changes during a search. A *counted row* holds how many items it has, and then the items."""

    site: Array  # One SITE record.
    days: Array  # [day] DAY.
    calendar: Array  # See `kernel_view.Schedule`.
    workers: Array  # [worker] WORKER.

    # Rules.
    limits: Array  # [worker, HARD or WISHED] `rule_checks.LIMITS`.
    team_tables: tuple[Array, ...]  # One for each team rule.
    skills: Array  # `Grid.skills_on`.
    latest_end: Array  # `Grid.latest_end`.
    lengths: Array  # `Grid.lengths`.
    shapes: Array  # [table, start, length] USUAL, UNUSUAL or BARRED.

    # What moves draw from.
    move_mix: Array  # The kinds of move, each repeated as often as it is to be drawn.
    cells: Array  # The cells in which anyone could work.
    holders: Array  # [day, role or ANY_ROLE] a counted row of the workers who could work in that role that day.
    catalogue: Array  # [list, day] a counted row of the start and end, in turn, of each shift that is proposed whole.

    # Demand and fairness.
    need: Array  # [priority tier, slot, role] people, the most urgent tier first.
    shares: Array  # [fairness term, worker], out of FULL_SHARE.

    # Pay.
    rates: Array  # [worker, role].
    pay_grades: Array  # [worker, role] the set of the worker's roles that are paid the same.
    pay_terms: Array  # [worker] PAY_TERMS.
    change_pay: Array  # [worker, day] CHANGE_PAY.
    premiums: Array  # [MULTIPLIED, REGULAR or FLAT, minute] running sums.
    unpreferred: Array  # [worker, slot] the running sum of the minutes that go against their stated preferences.
    # [fixed shift, RATES or EARNINGS, n] the sum over its last n paid minutes.
    # [fixed shift, PAID_MINUTES, n] how many of its last n minutes are paid.
    fixed_sums: Array

    # Shifts that the problem gives.
    published: Array  # [worker, cell] SHIFT.
    designs: Array  # [design] SHIFT, whose `skills` are all the roles that it calls for.
    design_roles: Array  # [design, slot from its start] its role.
    design_shortest_duty: Array  # [design] slots.

    # The tables of `PreferenceCosts`, in currency. They are empty unless the site is `learned`.
    quarter_hour: Array  # `Grid.quarter_hour`.
    edge_costs: Array
    length_costs: Array
    time_costs: Array
    role_costs: Array
    day_costs: Array
    work_patterns: Array


class KernelState(NamedTuple):
    """One roster under search, with all that is kept up to date beside it so that a move is quick to judge."""

    search: Array  # One SEARCH record.
    shifts: Array  # [worker, cell] SHIFT: the roster itself.

    # By worker.
    days: Array  # [worker, calendar day] WORKDAY.
    periods: Array  # [worker, calendar day, place] WORK_PERIOD.
    totals: Array  # [worker] TOTALS.
    prices: Array  # [worker] WORKER_PRICES.

    # For the team.
    team_counters: tuple[Array, ...]  # One for each team rule that counts.
    occupants: Array  # [cell] a counted row of the workers who have a shift there that may move.
    head_counts: Array  # [day] how many work.
    design_taken: Array  # [design] 1 if somebody works it.
    loads: Array  # [fairness term, worker].
    balances: Array  # [fairness term] BALANCE.

    # Cover.
    slots: Array  # [slot] SLOT.
    day_missing: Array  # [day] the sum of its slots' `missing`. The slots after the roster are one more day.
    present: Array  # [slot, place] the workers on duty.
    presence: Array  # [worker, slot] PRESENCE.
    role_counts: Array  # [role, slot] ROLE_COUNT. It has no rows unless duties are named.

    # The move on trial. The first two have one more record, at SPARE.
    edits: Array  # SHIFT: the shifts that it wants. While it is in place, these are the shifts that it replaced.
    drafts: Array  # TOTALS: those of the workers whom it touches, as it would leave them. They are swapped likewise.
    count_changes: Array  # COUNT_CHANGE: what it does to the role counts.
    stale_slots: Array  # The slots whose matching it touches.
    scratch: Array  # [3, role] working space for the matching.

    # The best roster seen.
    best: Array  # [worker, cell] SHIFT.
    best_score: Array  # One SCORE record.
    differs_from_best: Array  # [worker].
