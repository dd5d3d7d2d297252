"""The whole description of a worker's model, as the worker's page and `shiftloom explain` show it."""

from collections.abc import Iterable
from typing import NamedTuple

from shiftloom.learning.descriptions.phrases import counted
from shiftloom.learning.descriptions.rota_rules import rota_rule
from shiftloom.learning.descriptions.shift_rules import refusal_rules, shift_diagram, shift_rules
from shiftloom.learning.descriptions.svg import draw_tree
from shiftloom.learning.descriptions.week_rules import WEEK_FEATURE_NAMES, usual_week_rule, week_diagram_and_rules
from shiftloom.learning.models import SHIFT_FEATURES, Forest, WorkerModel
from shiftloom.learning.parameters import DEFAULT_PARAMETERS, DescriptionParameters, LearningParameters
from shiftloom.learning.training.shift_model import predict_shifts
from shiftloom.learning.units import DAY
from shiftloom.solver.model.preferences import WEEK_FEATURES
from shiftloom_schemas import Site


class Description(NamedTuple):
    """What was learned about a worker. The texts are plain and need escaping; the pictures are safe markup."""

    summary: str
    rules: tuple[str, ...]
    """Their rota, or else their habits of days, times and roles, the strongest first; then their usual week."""
    importances: dict[str, float]
    """Each feature's share of the shift forest's gain, the greatest first."""
    svg: str
    """The shift model's tree. Of a LightGBM ensemble it shows the first tree."""
    week_rules: tuple[str, ...] = ()
    """This and the remaining fields are the same for the week model, if the worker has one."""
    week_importances: dict[str, float] = {}
    week_svg: str | None = None


def describe(
    model: WorkerModel,
    site: Site,
    colleagues: Iterable[WorkerModel] = (),
    parameters: LearningParameters = DEFAULT_PARAMETERS,
) -> Description:
    """Return the model's rules in plain words, its importances, and pictures of its trees.

    With the colleagues' models, a rota is seen before the worker has been all the way round it.
    """
    # Predict enough whole weeks, from a Monday, for every weekday to meet every day of the worker's cycle.
    week_count = model.cycle_days or 1
    monday = model.trained_through - model.trained_through.weekday() * DAY
    days = [monday + day * DAY for day in range(7 * week_count)]
    probabilities = predict_shifts(model, model.log, days)
    by_weekday = probabilities.reshape(week_count, 7, -1).mean(axis=0)

    rota = rota_rule(model, site, colleagues, parameters) if model.log else None
    rules = [rota] if rota else shift_rules(model, by_weekday, parameters.description)
    usual_week = usual_week_rule(model.log, site, parameters.forecast) if model.log else None
    if usual_week:
        rules.append(usual_week)
    rules += refusal_rules(model, parameters.description)

    description = Description(
        summary=_summary(model, parameters.description),
        rules=tuple(rules),
        importances=_importances(SHIFT_FEATURES, model.shift_forest),
        svg=draw_tree(shift_diagram(model, days, probabilities), f"Which shifts {model.worker_id} is given"),
    )
    if not model.week_forest:
        return description

    week_diagram, week_rules = week_diagram_and_rules(model.week_forest, site)
    return description._replace(
        week_rules=week_rules,
        week_importances=_importances([WEEK_FEATURE_NAMES[name] for name in WEEK_FEATURES], model.week_forest),
        week_svg=draw_tree(week_diagram, f"Which weeks look like those of {model.worker_id}"),
    )


def _summary(model: WorkerModel, parameters: DescriptionParameters) -> str:
    sentences = [f"Learned from {counted(model.shift_count, 'shift')} up to {model.trained_through}."]
    if model.quality is not None:
        sentences.append(f"Fitted without the newest week, it foresaw {model.quality:.0%} of that week's hours.")
    if max(model.evidence) < parameters.thin_history_weeks:
        sentences.append("That is little to go on, so the habits of colleagues in the same roles count too.")
    return " ".join(sentences)


def _importances(feature_names: Iterable[str], forest: Forest) -> dict[str, float]:
    """Return the importances of the features that the forest uses, the greatest first."""
    # A shift forest of format 1 lacks the last feature.
    shares = {name: share for name, share in zip(feature_names, forest.importances, strict=False) if share > 0}
    return dict(sorted(shares.items(), key=lambda item: item[1], reverse=True))
