"""The kinds of move, grouped by the module that makes them."""

# colleagues: between a shift and any colleague who could work it.
HAND_OVER = 0  # The two exchange their cells of that day. If the colleague was off, they take the shift.
TRADE = 1  # The same, and they also exchange a second day, so that each may keep their hours.
CHAIN = 2  # The same, but the colleague exchanges the second day with a third worker.
SWAP_DAYS = 3  # The two exchange two to four days in a row.
SPLIT = 4  # A colleague who is off takes the shift's start or its end.

# neighbours: between a shift and one that is on duty just before or after it.
SLIDE = 5  # Move the handover between them.
CROSS = 6  # They exchange their ends.
MERGE = 7  # One worker takes both.
DISSOLVE = 8  # The shifts before and after it share its time out.

# single: within one worker's shifts.
RESIZE = 9  # Move a shift's start, its end or both.
REBALANCE = 10  # Move time from one of their shifts to another.
DROP = 11  # Take a shift away.
MOVE_BREAK = 12  # Move a break, or exchange its time with a colleague's.
CHANGE_ROLE = 13  # Give a shift, or a part of it, another role.
RELOCATE = 14  # Give them the same length of shift at another time.

# roles: where duties are named.
REASSIGN_ROLE = 15  # Move a change of role, or give a stretch of the shift another role.
EXCHANGE_ROLES = 16  # Two people who are on duty together do each other's work for a while.

# insertions: these need no shift to start from.
FILL = 17  # Stretch a shift to an open position, or make a new one around it.
ADD = 18  # Give someone a shift at any time, for their minimums or for fairness.
TAKE_LISTED = 19  # Give someone a named shift, or one that their history makes likely.
TAKE_DESIGNED = 20  # Give someone a designed shift that nobody has.
RESTORE = 21  # Put cells back as they were published.
