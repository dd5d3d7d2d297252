"""The design by flow: the fewest hours that cover demand, in shifts that the team can really work.

A design that looks at demand alone often cannot be staffed: two shifts need the same person, or the week holds too few
hours for the contracts. So this design is read off a legal roster. Read the modules in this order:

partial_roster
    A legal roster that changes one shift at a time.
greedy
    Lays out shifts by minimum-cost flow, staffs them, closes the gaps and meets the minimums. It takes milliseconds.
improve
    Spends any time that is left on integer programs, which improve the roster one part at a time.
design
    Runs those steps, and reads off the shifts.
"""
