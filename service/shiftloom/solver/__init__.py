"""Make, check and explain rosters. Nothing here reads or writes the user's data.

`solve.py` runs the pipeline. The packages are listed in the order in which to read them, and each imports only those
above it:

model
    A problem as the solver sees it: each worker's terms, the slot grid, preference costs, and the budget of a run.
jit
    Compiling with numba, and keeping the compiled code.
rules
    One file for each rule, with its check for the search and its separate check for the audit.
audit
    Checks any roster against the rules and prices it, in plain Python.
linear
    Linear and integer programs over the model, which design, bounds and baselines share.
design
    Builds the roster from which the search starts: by minimum-cost flow, or by Lagrangian relaxation at a large site.
search
    The default method: a memetic algorithm around simulated annealing.
bounds
    Lower bounds on the objective.
explain
    Why demand is open, what changed, and who could take a shift.
baselines
    The methods to compare with: the paper's genetic and memetic algorithms, and its integer programs.

docs/design.md gives the reasons for this design, and docs/glossary.md defines its words.
"""
