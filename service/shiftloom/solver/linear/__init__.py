"""Linear and integer programs over the model, which design, bounds and baselines share.

They model the common rules only. Read the modules in this order:

parameters
    The tuning of this package.
limits
    What the rules leave to each worker and each day, once the fixed shifts are counted.
catalogue
    Sets of candidate shifts, as arrays.
costs
    The objective, as arrays.
program
    A sparse linear or mixed-integer program.
engines
    GLOP, SCIP and CP-SAT, which solve one.
cover
    The rows that make shifts cover demand.
week_program
    A whole week as an integer program.
flow
    The fewest hours that cover a curve of demand, as a minimum-cost flow.
over_cover
    A lower bound on the cost of staffing above the roles' maximums.
"""
