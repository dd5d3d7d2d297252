"""The paper's two integer programs, both on `linear.week_program`. Read the modules in this order:

parameters
    Their tuning.
cores
    Solves a large program through a growing core of its most promising shifts.
methods
    `mip-one-stage`, which chooses times and workers together, and `mip-two-stage`, which chooses the times first.
"""
