"""Lower bounds on the objective.

A bound holds for every roster that keeps the rules and the fixed shifts, has its new shifts on the slots with the
breaks that are due, and falls no further short than the given one: it leaves no more time open, and misses no more
hours and no more days of minimums. A rule or a cost that a bound does not model is left out, which can only lower it.

The given roster is one of those, so a bound above its objective is a fault. The objective tells a bound when to stop
working, but no bound is ever lowered to it. That way `solve` sees such a fault, and reports it.

Read the modules in this order:

parameters
    The tuning of the bounds.
slack
    How far a roster falls short.
cheap
    The bound from weekly totals, which every roster gets.
lagrangian
    A bound from prices for cover, raised by gradient steps. It copes with any size of site.
columns
    A tighter bound by column generation, for sites of moderate size.
proof
    Chooses among those, and an exact integer program for a small week, within the time that `--prove` gives.
"""
