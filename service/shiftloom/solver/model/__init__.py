"""A problem as the solver sees it. Nothing here knows any rule: `rules.apply` brings those in.

Three modules work out what a problem's settings come to: `terms` (each worker's limits, the objective's weights and the
fair shares), `demand` (the people needed in each slot) and `fixed` (the shifts that may not move).

Two separate views are built on those, so that each can catch the other's mistakes:

- The search and the linear programs read `grid`, which holds arrays over slots.
- The audit and the explanations read `index`, which holds datetimes and decimals.

`preferences` and `tidy` hold the costs that guide the search, and `run` and `budget` control one solve.
"""
