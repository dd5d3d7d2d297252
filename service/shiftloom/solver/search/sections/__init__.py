"""Search a large site in sections, side by side.

A move touches two or three workers, so an anneal over a large site can be run on parts of its staff at once. Each
section is searched as if it were a small site of its own, and the results are put back together. The sections are drawn
afresh many times along the anneal, so no border stays long enough to show in the roster.

- `anneal` runs the rounds.
- `site_roster` holds the whole roster between rounds, cuts sections out of it, and takes them back.
- `model.partition`, which the rules and the Lagrangian design use too, chooses who is in which section.
"""
