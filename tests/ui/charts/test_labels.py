from ui.charts.labels import place


def test_a_name_goes_above_its_point_unless_that_is_taken():
    assert place(["Acme", "Beta"], [0.2, 0.8], [0.5, 0.5]) == ["top center", "top center"]
    assert place(["Acme", "Beta"], [0.5, 0.51], [0.5, 0.5]) == ["top center", "bottom center"]


def test_a_name_stays_inside_the_plot():
    assert place(["A rather long name"], [1.0], [0.5]) == ["middle left"]


def test_a_name_with_no_room_is_left_to_the_tooltip():
    assert place(["Acme"] * 5, [0.5] * 5, [0.5] * 5)[-1] == ""
