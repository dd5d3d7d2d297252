"""Learn from past rosters what each worker is usually given, and turn it into preference costs for the search.

There are two ways in. `learn` does everything within one solve, from the problem's own history. The service works in
steps: it loads history from `window_start` on, calls `retrain` for the workers whose records changed, stores each
`WorkerModel` as JSON, and calls `compile_preferences` for each week that it solves.

Three modules serve every step: `units`, `parameters` (the tuning) and `models` (the stored format). The steps, in
reading order, are:

1. `history` turns attendance records into weighted days, and lays colleagues' days side by side as arrays.
2. `training` fits each worker's decision trees, on their own history alone.
3. `forecasting` blends the trees with simple forecasts, to say what each worker is likely to be given each day.
4. `costs` turns that forecast into preference costs: the less likely a shift or a week, the more it costs.

`one_shot` runs all four, and `mlma` is the paper's alternative to steps 2 to 4. The rest shows the results:
`descriptions` puts a model into words and pictures, `similarity` compares two rosters, and `backtest` solves past
weeks again to compare them with the real ones.

scikit-learn and LightGBM are imported only when a tree is fitted.
"""

from shiftloom.learning.costs.compiling import compile_preferences
from shiftloom.learning.descriptions.description import Description, describe
from shiftloom.learning.history.records import window_start
from shiftloom.learning.models import WorkerModel
from shiftloom.learning.one_shot import learn
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, LearningParameters
from shiftloom.learning.similarity import overlap, overlap_with_history
from shiftloom.learning.training.forests import MissingLibrary, preload_library
from shiftloom.learning.training.retraining import RetrainingResult, retrain

__all__ = [
    "DEFAULT_PARAMETERS",
    "Description",
    "LearningParameters",
    "MissingLibrary",
    "RetrainingResult",
    "WorkerModel",
    "compile_preferences",
    "describe",
    "learn",
    "overlap",
    "overlap_with_history",
    "preload_library",
    "retrain",
    "window_start",
]
