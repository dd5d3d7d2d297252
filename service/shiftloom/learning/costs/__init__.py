"""Step 4: turn the forecast into the preference costs that steer the search.

The costs are no part of the reported objective, and never override a rule.

Read `shift_costs`, `week_costs`, `shift_times` and `compiling`, in that order.
"""
