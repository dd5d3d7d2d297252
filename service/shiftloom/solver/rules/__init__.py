"""The rules that a site can set for its rosters. docs/new-rule.md is the recipe for adding one.

Each rule is a class, in a file that holds all that the solver knows about it:

1. *Its setting*: where to find its value in a problem, and which other settings it cannot hold together with.
2. *Its part in the search*: it strikes out times or lengths in advance, or it packs its value into arrays and has a
   compiled check that the kernel runs after each move.
3. *Its part in the audit*: a second check, in plain datetimes, which says what is broken and by how much.
4. *Its words*: the messages for a manager, at the end of the file.

The two checks share no logic, and tests on random sites hold them to the same verdicts and the same cost. So a mistake
in one is caught by the other.

Read `rule` first, which describes every part, and then a short rule such as `totals.weekly_days`.

rule
    The base classes: `Rule`, and its kinds `TimeRule`, `Limit`, `Minimum` and `TeamRule`.
kernel_view
    What a compiled check can read and call.
registry
    The list of all the rules, and which of them bind a worker.
apply
    Applies them to a problem, to make the search's grid and the audit's index.
times, roles, shifts, totals, sequences, team
    The rules themselves, by their subject.
"""
