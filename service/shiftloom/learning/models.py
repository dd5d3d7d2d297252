"""A worker's learned model, as data. Store `model_dump_json()` and read it back with `model_validate_json`.

The JSON is a stored format, and a model's version is a hash of it, so neither its keys nor their order may change.
Where a field has an alias, the alias is its key.
"""

import hashlib
from datetime import date
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import ConfigDict, Field, model_validator

from shiftloom.solver.model.preferences import WEEK_FEATURES
from shiftloom_schemas.base import Model

SHIFT_FEATURES = ("weekday", "start", "end", "role", "cycle")
"""The features of the shift model. `training.shift_model` explains them."""
_FORMAT_1_SHIFT_FEATURES = ("weekday", "start", "end", "role")

Library = Literal["trees", "lightgbm"]
"""One scikit-learn tree, or a LightGBM ensemble."""

Node = tuple[int, int, int, float]
"""A feature, the left child, the right child and a value. Children are numbered within their tree.

A sample goes left if its feature is at most the value. A leaf has the feature `LEAF`, and its value is its output.
"""
LEAF = -1


class ShiftType(NamedTuple):
    """A shift with no date. Times are minutes by the wall clock from the midnight of its business day."""

    start: int
    end: int
    role: str
    """Empty if the history names none."""


class Forest(Model):
    """Trees whose outputs add up to a probability or, if `logistic`, to its log-odds."""

    trees: tuple[Annotated[tuple[Node, ...], Field(min_length=1)], ...] = Field(min_length=1)
    logistic: bool = False
    importances: tuple[float, ...]
    """Each feature's share of the gain from all splits."""

    @model_validator(mode="after")
    def _check_nodes(self) -> Self:
        """Children must come after their parent, so that every walk down a tree ends at a leaf."""
        for tree in self.trees:
            for index, (feature, left, right, _) in enumerate(tree):
                if feature == LEAF:
                    continue
                children_exist = index < left < len(tree) and index < right < len(tree)
                feature_exists = 0 <= feature < len(self.importances)
                if not (children_exist and feature_exists):
                    raise ValueError(f"node {index} names a feature or a child that does not exist")
        return self


class DayLog(Model):
    """The compact copy of a `WorkerHistory` that a model stores, so that forecasting needs no attendance records."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    first_day: date = Field(alias="first")
    shifts: tuple[tuple[int, ShiftType], ...]
    """Each shift that was not refused, after the number of its day. `first_day` is day 0."""
    manual_weights: tuple[float, ...] = Field(alias="chosen")
    """The weight of each day that people decided, and 0 for other days."""
    automatic_weights: tuple[float, ...] = Field(alias="ours")
    """The weight of each day that Shiftloom decided and nobody changed, and 0 for other days."""

    @property
    def day_count(self) -> int:
        """The number of days that the log covers."""
        return len(self.manual_weights)

    @model_validator(mode="after")
    def _check_days(self) -> Self:
        same_length = len(self.automatic_weights) == self.day_count
        days_exist = all(0 <= day < self.day_count for day, _ in self.shifts)
        if not (same_length and days_exist):
            raise ValueError("chosen and ours must list every day that has a shift")
        return self


class WorkerModel(Model):
    """What was learned about one worker. It depends on nobody else's records."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    format: Literal[1, 2] = 2
    """Format 1 has no log, no validation model and no `cycle` feature."""
    worker_id: str
    version: str = ""
    """A hash of the content: the same history and settings give the same version."""
    library: Library
    half_life_weeks: float
    trained_through: date
    """The last day of history that the shift forest has seen."""
    quality: float | None = None
    """The overlap, from 0 to 1, of the newest week with what a model fitted without that week expected."""
    shift_count: int
    """How many shifts it was fitted on."""
    evidence: tuple[float, ...] = Field(min_length=7, max_length=7)
    """For each weekday from Monday on, the total weight of the days seen, after decay. Its unit is thus weeks."""
    shift_types: tuple[ShiftType, ...] = Field(min_length=1, alias="shapes")
    """The distinct shift types in the worker's history."""
    day_order: tuple[int, ...]
    """The weekday feature is a weekday's index in this list. Monday is weekday 0."""
    role_order: tuple[str, ...]
    """The role feature is a role's index in this list."""
    shift_forest: Forest
    """From SHIFT_FEATURES, the probability of being given one of `shift_types` on a day."""
    week_forest: Forest | None = None
    """From WEEK_FEATURES, the probability that a week is one that the manager would give."""
    refusals: tuple[tuple[int, int, float], ...] = Field((), alias="avoided")
    """A weekday, an index in `shift_types`, and the share of those weekdays on which that shift was refused."""
    week_hashes: dict[date, str] = Field({}, alias="digests")
    """A hash of each week's shifts, by which a later correction is told from new history."""
    cycle_days: int | None = Field(None, ge=2, alias="cycle")
    """The number of days after which their shifts repeat, if that is not a week."""
    log: DayLog | None = None
    validation_model: "WorkerModel | None" = Field(None, alias="rehearsal")
    """The best shift model that has not seen the newest week, and can therefore be scored on it."""

    @model_validator(mode="after")
    def _check_parts_agree(self) -> Self:
        roles = {shift_type.role for shift_type in self.shift_types}
        if sorted(self.day_order) != list(range(7)) or not roles.issubset(self.role_order):
            raise ValueError("day_order and role_order must list every weekday and role")

        for weekday, type_index, _ in self.refusals:
            if not (0 <= weekday < 7 and 0 <= type_index < len(self.shift_types)):
                raise ValueError("avoided names a weekday or a shape that does not exist")

        shift_features = _FORMAT_1_SHIFT_FEATURES if self.format == 1 else SHIFT_FEATURES
        for forest, features in ((self.shift_forest, shift_features), (self.week_forest, WEEK_FEATURES)):
            if forest and len(forest.importances) != len(features):
                raise ValueError(f"a forest over {features[0]} and the rest must have {len(features)} features")
        return self

    def with_version(self) -> Self:
        """Return the model with its version filled in."""
        content = self.model_dump_json(exclude={"version", "quality", "validation_model"})
        return self.model_copy(update={"version": content_hash(content)})


def content_hash(text: str) -> str:
    """Return 12 hexadecimal digits that identify the text."""
    return hashlib.sha256(text.encode()).hexdigest()[:12]
