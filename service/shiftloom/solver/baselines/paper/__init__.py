"""The genetic and memetic algorithms of Xue, Bai, Jin and Cui (2025, doi 10.1016/j.swevo.2025.102160).

They assign designed shifts to workers, and never change a shift's times. An *individual* is a roster. It has one *gene*
for each shift, which holds the shift's worker. The workers who are available and qualified for a shift are its
*alleles*. Equations, algorithms and sections that are named in this package are that paper's.

Read the modules in this order. Those from `fitness` to `evolution` are compiled.

parameters
    The paper's settings, and the tuning of this implementation.
problem
    The assignment problem as arrays, and an individual.
fitness
    The objective and the penalties.
operators
    Random individuals, crossover and mutation.
local_search
    The two local searches, and the repair that makes an individual legal.
appeal
    The features of a worker's week, and the decision trees that judge them.
gate
    The test that `mlma` puts each offspring to.
evolution
    The loop over generations.
methods
    `ga`, `ma` and `mlma`, which design the shifts and run that loop within a budget.
"""
