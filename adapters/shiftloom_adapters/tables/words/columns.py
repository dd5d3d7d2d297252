"""What the headers of a table mean."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from itertools import product

from shiftloom_adapters.files.clocks import RANGE
from shiftloom_adapters.files.dates import DAY_NAMES, date_readings
from shiftloom_adapters.tables.words import languages
from shiftloom_adapters.tables.words.phrases import phrase_field, plain, senses_of, stem


def _joined(*parts: str) -> str:
    """Return every way of joining one word from each part. A dash stands for no word."""
    return " ".join("".join(words).replace("-", "") for words in product(*map(str.split, parts)))


_PERSON = "worker employee staff emp teammember staffmember member person user colleague associate"
_MIN, _MAX = "min minimum", "max maximum"
_WEEKLY, _DAILY = "weeklyhours hoursperweek hoursaweek hoursweek weekhours", "dailyhours hoursperday hoursaday hoursday"
_TIMED = "- time at datetime"
_PLANNED = "scheduled rostered planned sched rota"

FIELDS = {
    "worker_id": _joined(f"{_PERSON} payroll personnel badge", "id no number num nr code ref")
    + " personalnummer personalnr matricule",
    "record_id": _joined("punch shift record timesheet timecard entry timeentry leave request", "id no number ref"),
    "id": "id no number code ref",
    "name": f"name fullname {_joined(_PERSON, 'name -')} displayname who names workers employees"
    " mitarbeiter nom nombre",
    "first_name": "firstname forename givenname first vorname prenom",
    "last_name": "lastname surname familyname last nachname",
    "email": "email workemail emailaddress",
    "role": "role roles skills skill position positions job jobs jobtitle jobrole rolename jobname mainrole primaryrole"
    " duties duty qualifications station title function rolle funktion poste puesto department dept section area",
    "date": "date shiftdate workdate businessdate businessday dateworked datum fecha",
    "day": "day weekday dayofweek dayoftheweek days weekdays dow tag wochentag jour dia",
    "start_date": "startdate fromdate datefrom clockindate indate datein firstday firstdayoff",
    "end_date": "enddate todate dateto clockoutdate outdate dateout lastday lastdayoff",
    "start": _joined("- shift available unavailable period interval slot leave", "start starts from begin", _TIMED)
    + " timefrom startedat starting earliest earlieststart beginn von anfang debut inicio",
    "end": _joined("- shift available unavailable period interval slot leave", "end ends to until finish till", _TIMED)
    + " timeto endedat ending stop stoptime latest latestend latestfinish ende bis fin",
    "clock_in": _joined("clockin clockedin punchin in timein checkin signin actualstart workedstart actualin", _TIMED)
    + " kommen",
    "clock_out": _joined("clockout clockedout punchout out timeout checkout signout actualend workedend", _TIMED)
    + " actualfinish actualout gehen",
    "rostered_start": _joined(_PLANNED, "start in from", _TIMED),
    "rostered_end": _joined(_PLANNED, "end out to finish", _TIMED),
    "times": "times time shifttimes shifttime timeslot timestamp datetime hour interval slot period shift uhrzeit",
    "hours": "hours hrs hoursworked duration length stunden",
    "total_hours": "totalhours totalhrs",
    "paid_hours": "paidhours payablehours nethours",
    "breaks": _joined("breaks break mealbreak lunch", "- minutes mins min length hours") + " breakduration pause",
    "unpaid_breaks": _joined("unpaidbreak unpaidbreaks", "- minutes mins min length hours"),
    "paid_breaks": "paidbreak paidbreaks",
    "break_name": "breakname breaktype",
    "break_paid": "ispaidbreak breakispaid",
    "break_start": "breakstart breakstarttime lunchstart mealstart breakfrom",
    "break_end": "breakend breakendtime lunchend mealend breakto",
    "direction": "direction inout io inorout punchtype punchstate checktype clocktype eventtype event action"
    " functionkey",
    "accepted": "authresult result verifyresult accessresult",
    "submitted": "submitted submittedat submissiondate submissiontime completiontime",
    "pinned": "pinned pin locked fixed",
    "status": "status state approval attendance outcome missed",
    "deleted": "deleted isdeleted void voided cancelled canceled",
    "available": "available availability isavailable canwork preference",
    "reason": "leavetype absencetype timeoffreason timeofftype absencereason leavereason type kind reason",
    "people": _joined("people staff workers employees headcount number", "needed required")
    + " people demand headcount required needed need requiredstaff requiredworkers minstaff staffing staffcount"
    " forecast requirement numberofstaff numberofpeople numstaff count quantity qty fte bedarf anzahl",
    "labour_hours": "labourhours laborhours",
    "hourly_rate": "hourlyrate hourlypay hourlywage payrate wagerate rateperhour payperhour wageperhour rateofpay"
    " baserate basepay rate wage wages pay hourly costperhour hourlycost stundenlohn lohn tauxhoraire",
    "contract_hours": _joined("contract contracted guaranteed", f"hours hrs {_WEEKLY} -") + f" {_WEEKLY} wochenstunden",
    "min_weekly_hours": _joined(_MIN, f"{_WEEKLY} hours hrs"),
    "max_weekly_hours": _joined(_MAX, f"{_WEEKLY} hours hrs"),
    "min_daily_hours": _joined(_MIN, _DAILY),
    "max_daily_hours": _joined(_MAX, _DAILY),
    "min_shift_hours": _joined(_MIN, "shifthours shiftlength shift"),
    "max_shift_hours": _joined(_MAX, "shifthours shiftlength shift"),
    "min_days": _joined(_MIN, "days shifts", "- perweek aweek week"),
    "max_days": _joined(_MAX, "days shifts", "- perweek aweek week"),
    "max_consecutive_days": _joined(_MAX, "consecutivedays daysinarow"),
    "min_rest_hours": _joined(_MIN, "resthours rest"),
    "min_weekly_rest_hours": _joined(_MIN, "weeklyrest weeklyresthours"),
    "max_average_weekly_hours": _joined(_MAX, "average avg", f"{_WEEKLY} hours"),
    "max_shifts_per_day": _joined(_MAX, "shiftsperday shiftsaday"),
    "min_consecutive_days": _joined(_MIN, "consecutivedays daysinarow"),
    "min_consecutive_days_off": _joined(_MIN, "consecutivedaysoff daysoffinarow"),
    "max_consecutive_nights": _joined(_MAX, "consecutivenights nightsinarow"),
    "rest_after_nights_hours": "restafternights",
    "max_weekends": _joined(_MAX, "weekends"),
    "min_period_hours": _joined(_MIN, "periodhours hoursperperiod"),
    "max_period_hours": _joined(_MAX, "periodhours hoursperperiod"),
    "min_split_gap_hours": _joined(_MIN, "splitgap"),
    "max_daily_span_hours": _joined(_MAX, "dailyspan"),
    "min_role_hours": _joined(_MIN, "rolehours"),
    "max_role_changes": _joined(_MAX, "rolechanges"),
    **dict.fromkeys(("split_shift_premium", "whole_weekends", "named_shifts_only", "start_windows", "wishes"), ""),
    "regular_shifts": "regularshift agreedshifts",
    "tags": "",
    "mentors": "worksbeside worksonlybeside traineeof",
    "role_expiry": "rolesexpire roleexpires",
    "most": _joined(f"{_MAX} most", "people staff workers headcount") + " atmost",
    "priority": "",
    "named_shift": "",
    **dict.fromkeys(("driver_value", "driver_low", "driver_high", "driver_name", "receipt_id"), ""),
    "birth_date": "birthdate dateofbirth dob born birthday geburtsdatum",
    "employed_from": "employedfrom hiredate datehired hired joined joindate",
    "employed_until": "employeduntil employedto leavingdate terminationdate left",
    "incompatible_with": "incompatiblewith incompatible notwith neverwith cannotworkwith keepapartfrom",
    "active": "active isactive employed",
    "site": "site location branch store restaurant shop venue outlet property facility establishment home",
}
"""Each field's headers in plain form, best first."""

LOOSE = 1000
"""The rank from which a header only suggests its field, and the column's cells must bear it out."""
PAIRS = (("start", "end"), ("clock_in", "clock_out"), ("rostered_start", "rostered_end"), ("break_start", "break_end"))
"""Fields that a row may hold several times. The second of each is named like "start#2"."""

_MEANINGS = {
    plain(word): (name, LOOSE + rank)
    for name, words in languages.HEADERS.items()
    for rank, word in enumerate(words.split())
}
_MEANINGS |= {word: (name, rank) for name, words in FIELDS.items() for rank, word in enumerate(words.split())}
_MEANINGS |= {
    name.replace("_", ""): (name, -1) for name in FIELDS if name not in ("break_paid", "driver_name", "receipt_id")
}
_UNIT = re.compile(r"\(.*?\)|\[.*?\]|\b(gbp|usd|eur|aud|cad|nzd|chf|jpy|local)\b|(?<=[£$€]) ?/ ?(h|hr|hour)\b")
_REMARK = re.compile(r".*(notes?|comments?|remarks?|phone|mobile|address)|(grand)?totals?(hours)?|unnamed\d+|")
_ANY_YEAR = [date(year, 7, 1) for year in range(2020, 2048)]


def is_remark(header: str) -> bool:
    """Tell whether a column is of a sort that nobody expects to be read."""
    return bool(_REMARK.fullmatch(plain(header)))


@lru_cache(4096)
def is_day_label(cell: str) -> bool:
    """Tell whether a cell could head a grid's column: Mon, Mon 1, 1 Mar or a full date."""
    if RANGE.fullmatch(cell) or len(cell) > 40:
        return False
    name, _, number = cell.casefold().rstrip(".").partition(" ")
    if name in DAY_NAMES and re.fullmatch(r"(\d\d?(st|nd|rd|th)?)?", number):
        return True
    if cell.isdigit() and len(cell) == 7:  # More likely an id than a date that has lost its first zero.
        return False
    return any(map(str.isdigit, cell)) and any(date_readings(cell, near) for near in _ANY_YEAR)


def meaning(header: str, chosen: Mapping[str, str]) -> tuple[str, int] | None:
    """Return the field that a header names, and how good a name it is for it: the lower the better."""
    if plain(header) in chosen:
        return chosen[plain(header)], -2
    return _known(header) if len(header) <= 100 else None


@lru_cache(4096)
def _known(header: str) -> tuple[str, int] | None:
    text = unicodedata.normalize("NFKC", header).casefold().replace("#", " no ")
    whole, bare = plain(text), plain(_UNIT.sub(" ", text.replace("_", " ")))
    if "break" in senses_of(header) and senses_of(header) & {"paid", "unpaid"}:
        bare = whole
    if found := _MEANINGS.get(whole) or _MEANINGS.get(bare) or _MEANINGS.get(plain(text.replace(" no ", " "))):
        return found
    if field := phrase_field(header) or phrase_field(re.sub(r"\(.*?\)", "", header)):
        return field, 2 * LOOSE
    asks = re.search(r"\byour availability|\b(days|when|times|hours)\b.* (you|u) (available|free|work)", text)
    return ("available", 2 * LOOSE) if asks else None


def meanings(headers: Sequence[str], chosen: Mapping[str, str]) -> dict[int, tuple[str, int]]:
    """Return the meaning of each column that has one. The user may name a column by its place, as "column 3"."""
    placed = {index: chosen.get(f"column{index + 1}") for index in range(len(headers))}
    found = {i: (field, -3) if field else meaning(headers[i], chosen) for i, field in placed.items()}
    return {index: meant for index, meant in found.items() if meant}


def match_columns(headers: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    """Return each field's column. Where two headers could name a field, the better name has it."""
    meant = meanings(headers, chosen)
    ins_and_outs = [
        index
        for index, (name, rank) in meant.items()
        if name == "break_start" and rank >= LOOSE and "start" not in senses_of(headers[index])
    ]
    meant |= dict.fromkeys(ins_and_outs[1::2], ("break_end", LOOSE))
    ranked = sorted((*found, index) for index, found in meant.items())
    columns = {name: index for name, _, index in reversed(ranked) if name not in ("ignore", "tick")}

    def alike(field: str) -> list[int]:
        best, any_will_do = stem(headers[columns[field]]), field.startswith("break")
        same = (i for i, (name, _) in meant.items() if name == field)
        return [i for i in same if any_will_do or meant[i][1] < -1 or stem(headers[i]) == best]

    for start, end in (pair for pair in PAIRS if set(pair) <= columns.keys()):
        if len(starts := alike(start)) == len(ends := alike(end)) > 1:
            for number, indices in enumerate(zip(starts, ends, strict=True), 1):
                columns |= {
                    f"{name}#{number}".removesuffix("#1"): i for name, i in zip((start, end), indices, strict=True)
                }
    for name in ("breaks", "unpaid_breaks", "paid_breaks"):  # As in "Break 1" and "Break 2", or "Meal" and "Rest".
        sorts = {_break_sort(headers[i]): i for i, found in reversed(meant.items()) if found[0] == name}
        if len(sorts) > 1 and not any("total" in senses_of(headers[index]) for index in sorts.values()):
            further = sorted(index for sort, index in sorts.items() if sort != _break_sort(headers[columns[name]]))
            columns |= {f"{name}#{number}": index for number, index in enumerate(further, 2)}
    return columns


def _break_sort(header: str) -> str:
    return "".join(re.findall(r"\d|meal|lunch|rest|first|second|third", header.casefold()))
