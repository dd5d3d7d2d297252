from xml.etree import ElementTree

import pytest

from shiftloom.learning import describe
from tests.learning.cases import FRI, MON, SAT, SITE, TUE, habit, site, train

WEEKS = range(-6, 0)
HISTORY = habit("ann", WEEKS, [MON, TUE]) + habit("ann", WEEKS, [FRI], 18, 25, role="bar")


def test_the_rules_name_the_days_times_and_roles():
    told = describe(train(HISTORY + habit("ann", WEEKS, [SAT], missed="swapped")).models["ann"], SITE)
    assert set(told.rules) == {
        "Usually works 09:00 to 17:00 as till on Mon and Tue (100% of those days).",
        "Usually works 18:00 to 01:00 as bar on Fri (100% of those days).",
        "Seldom or never works on Wed, Thu, Sat and Sun.",
        "Usually works about 23 hours a week on 3 days, with 14 hours or more between shifts.",
        "Has swapped away or missed 09:00 to 17:00 as till on Sat.",
    }


@pytest.mark.parametrize("library", ["trees", "lightgbm"])
def test_both_models_have_rules_importances_and_a_picture(library):
    pytest.importorskip({"trees": "sklearn"}.get(library, library))
    told = describe(train(HISTORY, site(model=library)).models["ann"], SITE)
    assert "18 shifts up to 2027-01-31" in told.summary
    assert next(iter(told.importances)) == "weekday"
    assert sum(told.week_importances.values()) == pytest.approx(1, abs=0.01)
    assert told.week_rules[0].startswith("A usual week has ")
    assert "On Mon, Tue or Fri?" in ElementTree.fromstring(told.svg).itertext()
    assert any(text.startswith("Like their usual week") for text in ElementTree.fromstring(told.week_svg).itertext())


def test_names_stay_text_in_the_picture():
    name = "</title><script>&\uffff"
    history = habit(name, WEEKS, [MON], role="<b>") + habit(name, WEEKS, [TUE], role="<i>")
    picture = ElementTree.fromstring(describe(train(history).models[name], SITE).svg)
    assert {node.tag.split("}")[1] for node in picture.iter()} == {"svg", "title", "rect", "g", "text", "path"}
    assert {"As <b>?", "As <i>?"} & set(picture.itertext())


def test_thin_history_is_said_to_be_thin():
    told = describe(train(habit("ann", [-1], [MON])).models["ann"], SITE)
    assert "1 shift up to" in told.summary
    assert "colleagues" in told.summary
    assert told.week_svg is None
