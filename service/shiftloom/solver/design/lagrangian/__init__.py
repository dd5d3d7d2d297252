"""The design by Lagrangian relaxation: a whole roster, with workers, roles and breaks, from prices for cover.

The linear program that chooses among all real shifts is too large to solve directly. But once each role and slot has a
price for cover, each worker's cheapest week is a small problem of its own. The design looks for prices at which those
weeks together cover demand. `bounds.lagrangian` uses the same pricing for a lower bound.

Read the modules in this order:

pricing_data
    The week as arrays from which any shift can be priced, with money in whole ticks.
shift_pricing
    Compiled. Prices every shift of one worker on one day.
preferences
    Compiled. Adds the preference costs of a tidy week.
incumbent
    The roster so far, and its prices.
best_response
    Compiled. Each worker in turn takes their cheapest week.
rounds
    Runs a round of best responses on several threads.
design
    Runs the rounds, and moves the prices between them.
"""
