import numpy as np
import pytest

from jplse_core.plateaus.editing import Editor
from jplse_core.plateaus.settings import Edit, TableSettings
from tests.plateaus.conftest import analysis_of

# Steps of 10 at x = 5 and 15, and one of 1 at x = 12.
Y = np.repeat([0.0, 10, 11, 0], [10, 14, 6, 10])
X = np.arange(40) / 2
COARSE, MIDDLE, FINE = 1e6, 50, 1


def windows(edits, penalty=MIDDLE):
    return analysis_of(Y, x=X, penalty=penalty, edits=edits).windows


def editor(edits=(), penalty=MIDDLE):
    analysis = analysis_of(Y, x=X, penalty=penalty, edits=edits)
    return Editor(analysis.trace, analysis.windows, edits)


def test_a_split_cuts_at_the_clearest_step_and_outlives_the_slider():
    edits = editor().split(1)
    assert edits == (Edit("plateau", 5, 11.5), Edit("plateau", 12, 14.5))
    for penalty in (COARSE, MIDDLE, FINE):
        assert windows(edits, penalty).edges.tolist() == [0, 10, 24, 30, 40]
    assert windows(edits).manual.tolist() == ["", "edges", "edges", ""]


def test_a_merge_keeps_the_name_of_a_short_first_plateau():
    named = editor().label(0, "name", "kept")
    merged = windows(editor(named).merge(0), FINE)
    assert (merged.edges.tolist(), merged.names[0]) == ([0, 30, 40], "kept")


@pytest.mark.parametrize(
    ("move", "edge"), [({"to": 7.2}, 15), ({"steps": -2}, 8), ({"to": -50}, 1), ({"steps": 99}, 29)]
)
def test_an_edge_moves_within_its_two_plateaus(move, edge):
    assert windows(editor().move_edge(1, **move)).edges.tolist() == [0, edge, 30, 40]


def test_an_edge_does_not_part_samples_that_share_an_x():
    analysis = analysis_of(Y, x=np.arange(40) // 5, penalty=MIDDLE)
    edits = Editor(analysis.trace, analysis.windows, ()).move_edge(1, steps=1)
    assert analysis_of(Y, x=np.arange(40) // 5, penalty=MIDDLE, edits=edits).windows.edges[1] == 15


def test_a_name_follows_its_range_through_the_fits():
    edits = editor().name_samples(["basalt"])
    apart = analysis_of(Y, x=X, penalty=FINE, edits=edits, join=False).windows
    assert apart.names.tolist() == ["Blank 1", "basalt", "basalt (2)", "Blank 2"]
    assert windows(edits, COARSE).names.tolist() == ["Plateau 1"]
    assert windows(edits).manual.tolist() == ["", "name", ""]


def test_a_role_by_hand_replaces_the_proposal_and_the_edit_before_it():
    edits = editor(editor().label(2, "role", "sample")).label(2, "role", "ignored")
    assert len(edits) == 1
    assert windows(edits).roles.tolist() == ["blank", "sample", "ignored"]


def test_edits_beside_the_signal_change_nothing():
    edits = (Edit("plateau", -9, -5), Edit("name", 50, 60, "far"), Edit("role", -2, -1, "blank"))
    assert windows(edits).manual.tolist() == ["", "", ""]


@pytest.mark.parametrize(
    ("gesture", "message"),
    [
        (lambda one: one.merge(2), "no next"),
        (lambda one: one.move_edge(0, steps=1), "ends of the signal"),
        (lambda one: one.name_samples(["a", "b"]), "2 names but only 1"),
    ],
)
def test_impossible_gestures_are_refused(gesture, message):
    with pytest.raises(ValueError, match=message):
        gesture(editor())


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({"trim_start": -1}, "trim at the start"),
        ({"trim_end": 1.5}, "whole number"),
        ({"trim_end": float("nan"), "unit": "x"}, "trim at the end"),
        ({"min_length": 10**400}, "shortest plateau"),
        ({"spike_sds": "5"}, "spike threshold"),
        ({"replicates": 10**9}, "replicates"),
        ({"seed": True}, "seed"),
        ({"unit": ["x"]}, "unit"),
        ({"ratio_to": None}, "channel for ratios"),
        ({"colour": 1}, "keys among"),
        ({"edits": [{}] * 10_001}, "at most 10,000"),
        ({"edits": [{"kind": "name"}]}, "start of an edit"),
        ({"edits": [{"kind": "role", "start": 0, "stop": 1, "value": "king"}]}, "role"),
        ({"edits": [{"kind": "name", "start": 2, "stop": 1}]}, "end of an edit"),
        (
            {"edits": [{"kind": "name", "start": 0, "stop": 1, "value": "x" * 201}]},
            "200 characters",
        ),
        ([], "record"),
    ],
)
def test_settings_from_outside_are_capped(record, message):
    with pytest.raises(ValueError, match=message):
        TableSettings.from_dict(record)
