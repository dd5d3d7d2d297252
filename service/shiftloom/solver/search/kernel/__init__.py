"""The kernel: simulated annealing over one roster, compiled by numba.

It repeats one step about a million times a second: propose a move, and make it if it is legal and costs no more than a
random tolerance (Kirkpatrick, Gelatt and Vecchi, 1983). Read it in this order:

layout
    The arrays that hold a problem and a roster, with their units.
anneal
    The entry point, and the loop.
moves
    Proposing: each move writes the shifts that it wants, and checks no rule.
trial
    Judging a move: cheap estimates reject most, and the rest are evaluated in full and undone if they cost too much.
shift, duties, worker, extra_pay, guidance, rule_checks
    What one shift, and one worker's shifts together, cost and break.
matching, role_counts, presence
    How much demand the roster covers.
fairness
    How evenly it shares out hours, unpopular shifts and weekends.
penalties
    Adapting the prices of open demand and of broken rules as the search goes.

The code is plain Python under the limits of numba: it allocates nothing, and works in place on the records of `layout`.
"""
