"""Step 1: turn attendance records into weighted days.

A day is *manual* if people decided it: a manager rostered or edited it, or the worker refused its shift. It is
*automatic* if Shiftloom decided it and nobody changed it. Days off count as well as days worked. Automatic days are
given little weight, since otherwise Shiftloom would mostly learn from itself.

Read `records`, `worker_history`, `decay`, `day_vectors` and `team_history`, in that order.
"""
