"""The tuning of learning, in one class for each step. `LearningParameters` holds them all.

What a site can set for itself, such as the window of history and its half-life, is in `shiftloom_schemas.Learning`.

Many estimates are shrunk toward a prior. The prior's strength is given as an amount of imagined data: with
`prior_weeks` of 3, the prior counts as much as three weeks of real history.
"""

from dataclasses import dataclass
from datetime import timedelta

from shiftloom.solver.model.preferences import WEEK_FEATURES


@dataclass(frozen=True)
class HistoryParameters:
    """How records become weighted days. A day of a roster that a manager made has weight 1."""

    max_join_gap: timedelta = timedelta(hours=1)
    """Records of one worker that are this close together are one shift."""
    edit_weight: float = 2.0
    """The weight of a day on which a manager changed Shiftloom's roster."""
    blank_week_weight: float = 0.25
    """The weight of a day off in a week with no record. It is low because the week may be unrecorded leave."""
    automatic_share: float = 0.25
    """The maximum weight of one automatic day, and of all automatic days together as a share of the manual ones."""


@dataclass(frozen=True)
class TreeParameters:
    """How far one forest may grow. Gains and leaf sizes are in units of sample weight."""

    max_leaves: int
    min_gain: float
    """scikit-learn prunes the splits that gain less than this for each leaf that they add."""
    min_leaf_weight: float = 0
    increasing: tuple[int, ...] | None = None
    """For each feature, 1 if the predicted probability may only rise with it, and 0 if it is free."""

    boosting_rounds: int = 12
    """The number of trees in a LightGBM ensemble. The remaining fields are also for LightGBM alone."""
    learning_rate: float = 0.4
    max_delta_step: int = 3
    """The maximum output of a leaf, in log-odds, before the learning rate is applied."""
    boosted_leaves_divisor: int = 3
    """Each tree of an ensemble has `max_leaves` divided by this, and at least `min_boosted_leaves`."""
    min_boosted_leaves: int = 4
    weight_jitter: tuple[float, float] = (0.97, 1.03)
    """The range of the random factor by which each sample's weight is multiplied to break ties."""


@dataclass(frozen=True)
class CycleParameters:
    """How a worker's cycle is detected. A period's error is the mean squared difference of days that far apart."""

    max_days: int = 84
    half_life_days: float = 60
    """A pair of days counts half if the later of them is this old."""
    prior_days: float = 5.0
    """Each period's error is shrunk toward that of any two days, by this many imagined pairs."""
    tolerance: float = 1.15
    """The shortest period is chosen whose error is within this factor of the best."""
    max_error_ratio: float = 0.6
    """A cycle is accepted only if its error is below this share of the error of a period of one week."""


@dataclass(frozen=True)
class TrainingParameters:
    """How each worker's trees are fitted."""

    shift_tree: TreeParameters = TreeParameters(max_leaves=24, min_gain=0.03)
    week_tree: TreeParameters = TreeParameters(max_leaves=8, min_gain=0.1, min_leaf_weight=0.25)
    cycles: CycleParameters = CycleParameters()

    min_manual_weeks: float = 2
    """A week model is fitted only on at least this many whole weeks that people decided."""
    random_weeks: int = 96
    """The number of random weeks among a week model's negative samples."""
    random_step_minutes: int = 30
    """The step by which the shifts of a random week are moved and resized, and their minimum length."""
    random_start_steps: tuple[int, int] = (-4, 4)
    """The inclusive range of steps by which they are moved."""
    random_length_steps: tuple[int, int] = (-4, 2)
    """The inclusive range of steps by which they are lengthened."""
    random_work_probability: tuple[float, float] = (0.05, 0.85)
    """The range from which each random week draws its probability that a day is worked."""

    keep_factor: float = 1.5
    """An older tree is kept only if its validation error, times this and plus `keep_margin`, is below the new one's.

    The bar is high because one week is a small validation set.
    """
    keep_margin: float = 1
    """A squared error. One wholly wrong hour adds 1."""
    time_share: float = 0.15
    """Once this share of a solve's time limit has passed, the remaining workers get no tree."""


@dataclass(frozen=True)
class NeighbourParameters:
    """How a worker's latest days are compared with earlier sequences of days."""

    sequence_days: int
    day_half_life: float
    """Within a sequence, a day counts half if it is this many days before the last."""
    prior_days: float
    """A distance is shrunk toward that of two unrelated sequences, by this many imagined days."""
    sharpness: float
    """A neighbour's weight is its distance to the power of minus this."""
    lag_half_life: float = 70
    """A sequence counts half if it is this many days older."""
    off_week_weight: float = 0.3
    """The factor for a lag that is not whole weeks. There are many such lags, so some agree by luck."""
    max_off_week_lag: int = 84
    """The longest such lag, in days."""
    count: int = 24
    """The number of nearest neighbours that a forecast averages."""


@dataclass(frozen=True)
class ForecastParameters:
    """How the base forecasts are made, and how a worker's usual week is estimated."""

    max_team_size: int = 64
    """Every worker is compared with every other of their team, so larger sites are split."""
    frequency_slowdown: float = 5
    """The half-life of the `frequency` forecast, as a multiple of the site's."""
    peer_prior_weeks: float = 0.35
    """A worker's forecast is shrunk toward that of colleagues in the same roles, by this many imagined weeks."""
    other_role_weight: float = 0.02
    """The weight among a worker's peers that is spread evenly over the whole team, whatever their roles."""
    short_neighbours: NeighbourParameters = NeighbourParameters(
        sequence_days=7, day_half_life=99, prior_days=1.0, sharpness=4
    )
    """For the `next_line` forecast, which matches the last week."""
    long_neighbours: NeighbourParameters = NeighbourParameters(
        sequence_days=56, day_half_life=16, prior_days=5.0, sharpness=8
    )
    """For the `rota` forecast, which matches the last eight weeks."""

    min_known_days: int = 6
    """A week shows someone's usual hours and days only if this many of its days are known."""
    usual_hours_weeks: int = 5
    """Usual hours are the median over this many of the latest weeks."""
    day_count_half_life: float = 8
    """In weeks, for the usual number of days worked."""
    day_count_prior_weeks: float = 3.0
    """A worker's numbers of days are shrunk toward the team's, by this many imagined weeks."""
    day_count_smoothing: float = 0.05
    """The imagined weeks that the team has had with each number of days, so that none is impossible."""
    adjacent_day_count_weight: float = 0.3
    """A week also counts this much toward one day more and one day fewer."""
    rest_quantile: float = 0.08
    """A worker's usual minimum rest is this quantile of their rests."""
    prior_rests: float = 8
    """It is shrunk toward the team's, by this many imagined rests."""
    max_rest_minutes: int = 14 * 60


@dataclass(frozen=True)
class BlendParameters:
    """How the base forecasts and the trees are weighted. A worker-week is one week of one worker's history."""

    validation_weeks: int = 8
    prior_weights: tuple[float, ...] = (0.05, 0.3, 0.1, 0.15, 0.25, 0.0, 0.1)
    """The weight of each of `BASE_FORECASTS` before anything is known of a site. The remainder goes to the peers."""
    site_prior_weeks: float = 10.0
    """The site's weights are shrunk toward `prior_weights`, by this many imagined worker-weeks."""
    worker_prior_weeks: float = 15.0
    """Each worker's weights are shrunk toward the site's, by this many imagined weeks."""
    ridge: float = 0.01
    """Added to the diagonal of the prior, as a share of its mean, because the base forecasts are often collinear."""
    prior_tree_weight: float = 0.2
    tree_prior_weeks: float = 15.0
    """The trees' weight is shrunk toward `prior_tree_weight`, by this many imagined worker-weeks."""
    median_weights: tuple[float, ...] = (0.5, 0.25, 0.75, 0, 1)
    """The weights that are tried for a worker's median hours, against the blend's hours. The first wins a tie."""
    format_1_prior_weeks: float = 0.75
    """The tree of a model of format 1 counts half when it has seen this many weeks."""


@dataclass(frozen=True)
class CostParameters:
    """How a forecast becomes preference costs.

    The unit of the `_cost` fields is the unfamiliar hour: an hour of work at a time when the worker never works.
    """

    unfamiliar_hour: float = 6
    """That unit in hours at the mean pay rate, at a site that gives fairness no weight."""
    fairness_factor: float = 6
    """The unit grows by this many times the site's fairness weight for an hour."""
    hours_per_fairness_shift: float = 16
    """The fairness weights that are for a shift are divided by this, to give a weight for an hour."""
    tidy_prior_weeks: float = 0.5
    """With this much history, the learned costs and those of the tidy week count half each."""

    any_hour_cost: float = 0.3
    """Every hour pays this. Demand fixes the total hours, so it only keeps a habit from adding a needless shift."""
    start_or_end_cost: float = 0.3
    """A start time, or an end time, that the worker never has."""
    length_cost: float = 0.6
    """A shift length that the worker never has."""
    new_times_cost: float = 1.5
    """A start and end that nobody has had together."""
    role_cost: float = 0.25
    """An hour in a role that is e times as rare as the worker's commonest."""
    weekly_hours_cost: float = 0.15
    """Each hour a week more or fewer than usual."""
    day_count_cost: float = 0.7
    """A number of days a week that is e times as rare as the worker's commonest."""
    short_rest_cost: float = 0.5
    """A rest that is shorter than the worker's usual minimum."""
    stated_preference_cost: float = 0.25
    """An hour against a stated preference costs this much more than an unfamiliar hour."""
    typical_move_cost: float = 0.7
    """Roughly what moving an hour of work changes. It tells the search the scale of these costs."""

    weekly_band_minutes: int = 4 * 60
    """The distance from their usual hours at which `weekly_hours_cost` takes hold."""
    max_role_scale: float = 1.5
    """The factor that fits a role's usual hours to its demand is within this factor of the whole site's."""
    role_share_floor: float = 0.03
    """Added to a role's relative frequency, so that a role that is never worked has a finite cost."""
    other_days_role_divisor: float = 4
    """A day's roles are smoothed by adding those of the mean day, divided by this."""
    smoothing_kernel: tuple[float, ...] = (0.25, 0.5, 1, 0.5, 0.25)
    """How a start, end or length also counts toward the cells on either side."""
    length_smoothing_passes: int = 3
    used_once_novelty: float = 0.3
    """The share of `new_times_cost` for times that the role has had once. It falls with the root of their count."""
    other_role_novelty: float = 0.8
    """The share of `new_times_cost` for times that only other roles have had."""
    candidate_times: int = 150
    """A worker's likely shifts are chosen among this many of the commonest times of their roles."""
    likely_shifts: int = 12
    """The number of likely shifts, for each worker and day, that the search may propose."""


@dataclass(frozen=True)
class GateParameters:
    """How the trees of `mlma` are fitted."""

    tree: TreeParameters = TreeParameters(
        max_leaves=12,
        min_gain=0.5,
        min_leaf_weight=2,
        increasing=tuple(1 if name == "rank_score" else 0 for name in WEEK_FEATURES),
    )
    """Leaving a sample out lowers f8 most for those that rank best, so a free tree would learn that less is better."""
    sampling_time_share: float = 0.3
    """The maximum share of the remaining time that goes to drawing rosters from `ma`."""
    sample_iterations: int = 30_000
    """The budget of each of those rosters."""


@dataclass(frozen=True)
class DescriptionParameters:
    """What a description mentions, and which words it chooses."""

    min_probability: float = 0.15
    """A shift that is less likely than this is not mentioned."""
    often_probability: float = 0.4
    usually_probability: float = 0.7
    max_start_spread_minutes: int = 180
    """Shifts of one role whose starts are this close are described together."""
    exact_times_share: float = 0.8
    """Their times are "about" unless one shift type has this share of the probability."""
    thin_history_weeks: float = 2
    """With fewer weeks than this, the summary says that there is little to go on."""
    min_rota_weeks: int = 3
    """With fewer weeks than this, nobody is said to follow a colleague round a rota."""
    max_follower_distance: float = 0.55
    """A worker follows a colleague whose weeks, one week earlier, differ by less than this share of their own."""
    early_or_late_minutes: int = 60
    """A week is early or late if its mean start is this far from the worker's."""
    night_start_minutes: int = 19 * 60
    """A late week is a night week if its mean start is at least this long after midnight."""
    max_cycle_runs: int = 4
    """A cycle's runs of days on and off are listed only if there are at most this many."""


@dataclass(frozen=True)
class LearningParameters:
    """All the tuning of learning."""

    history: HistoryParameters = HistoryParameters()
    training: TrainingParameters = TrainingParameters()
    forecast: ForecastParameters = ForecastParameters()
    blend: BlendParameters = BlendParameters()
    costs: CostParameters = CostParameters()
    gate: GateParameters = GateParameters()
    description: DescriptionParameters = DescriptionParameters()


DEFAULT_PARAMETERS = LearningParameters()
