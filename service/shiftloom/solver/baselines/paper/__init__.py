"""The genetic and memetic algorithms of Xue, Bai, Jin and Cui (2025, doi 10.1016/j.swevo.2025.102160).

They assign designed shifts to workers and never change a shift's times. Equations, algorithms and
sections named in this package are that paper's.
"""

from shiftloom.solver.baselines.paper.methods import ga, ma, mlma, sample, worker_costs
from shiftloom.solver.baselines.paper.parameters import Parameters

__all__ = ["Parameters", "ga", "ma", "mlma", "sample", "worker_costs"]
