"""The methods to compare with, from Xue, Bai, Jin and Cui (2025, doi 10.1016/j.swevo.2025.102160).

Each knows only some of the rules, and refuses a problem that uses any other. Read the modules in this order:

support
    What a problem uses, and what each method honours.
paper
    The genetic and memetic algorithms: `ga`, `ma` and `mlma`.
mip
    The integer programs: `mip-one-stage` and `mip-two-stage`.
"""
