"""Design a week's shifts: choose their times so that they cover demand, and so that the team can work them.

A design is where the search starts. The baselines assign its shifts as they are, and `shiftloom design` writes it out.
Read the modules in this order:

parameters
    The tuning of both designs.
matching
    Who fills which position in each slot.
flow
    The design by minimum-cost flow, greedy steps and integer programs. It is legal, and ignores what shifts cost.
lagrangian
    The design by Lagrangian relaxation, with which the search starts at a large site. It minimises the objective.
"""
