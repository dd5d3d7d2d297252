"""The page for uploads words a reader's faults in its own way, and asks for the options that would settle them."""

from datetime import date

from shiftloom.app.intake.uploads import Upload, read_uploads

STAFF = Upload("Our staff.csv", b"name,role,rate\nAna,floor,10\n", kind="workers")


def read(name, rows, first=None):
    demand = Upload(name, b"role,people,start,end\n" + rows.encode(), kind="demand")
    return read_uploads([STAFF, demand], "UTC", first, {})


def test_advice_about_a_flag_is_given_in_the_words_of_the_page():
    reading = read("need.csv", "floor,1,2027-04-05 09:00,2027-04-05 17:00\nfloor,1,2027-04-20 09:00,2027-04-20 17:00\n")
    assert reading.fault == "the demand runs from 2027-04-05 to 2027-04-20; choose the week's first day"
    assert reading.asks == []


def test_a_fault_names_the_uploaded_file_and_asks_for_its_option():
    reading = read("April: need?.csv", "floor,1,05/04/2027 09:00,05/04/2027 17:00\n")
    assert reading.fault.startswith("April: need?.csv: line 2: ")
    assert reading.tables[1][0].refusal == reading.fault
    assert reading.asks == ["date_order"]


def test_a_cell_that_reads_like_advice_is_quoted_as_it_stands_and_asks_for_nothing():
    rows = "floor,1,2027-04-05 09:00,2027-04-05 17:00\n" * 9
    rows += "floor,option decimal with --week-start,2027-04-06 09:00,2027-04-06 17:00\n"
    reading = read("need.csv", rows, date(2027, 4, 5))
    assert "'option decimal with --week-start'" in reading.fault
    assert reading.asks == []
