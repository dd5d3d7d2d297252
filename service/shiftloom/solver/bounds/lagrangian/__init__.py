"""The Lagrangian bound.

The constraints that tie workers together are dropped and priced instead: cover, the daily cap and fair shares. So are
each worker's weekly hours. Each worker then takes their cheapest week alone. At any prices at all, that gives a lower
bound, and the task is to find the prices that give the highest. Read the modules in this order:

subproblem
    Compiled. Every worker's cheapest week at given prices.
dual
    The bound at given prices, and its gradient.
ascent
    Raises the bound by gradient steps, and branches on the totals of unpopular and weekend shifts.
"""
