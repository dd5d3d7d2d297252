"""A lower bound by column generation over workers' whole weeks (a Dantzig-Wolfe decomposition).

A *column* is one week of one worker. The *master* is a linear program that mixes columns so as to cover demand. Its
duals price a search for cheaper columns, and each such search proves a bound. A column knows its week's exact hours, so
this bound sees that hours come in whole shifts and cannot be shared out exactly. The Lagrangian bound does not see
that.

Rest between shifts, weekly rest and incompatibility are relaxed. Read the modules in this order:

pricing
    Compiled. The cheapest weeks of one worker at given prices.
kinds
    Groups the workers who are alike, and turns their weeks into columns.
hall
    The rows for cover, which are added only where a solution breaks them.
master
    The linear program, for totals of hours and of shifts that lie within a box.
node
    One round of column generation within one box.
branch
    Branches on the totals.
"""
