"""Step 2: fit each worker's decision trees, on their own history alone.

Since no model depends on a colleague's records, a new record means refitting only one worker.

Read `forests`, `cycles`, `shift_model`, `week_model`, `validation` and `retraining`, in that order.
"""
