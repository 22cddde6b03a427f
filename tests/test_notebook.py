import pytest

from brics_lib.notebook import claim, say


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr("IPython.display.display", lambda note, metadata: outputs.append((note, metadata)))
    return outputs


def test_a_claim_that_holds_shows_nothing(shown):
    with claim("Two is even"):
        assert 2 % 2 == 0
    assert shown == []


def test_a_failed_claim_shows_a_note_and_tells_the_build_which_line_failed(shown):
    with claim("Three is even."):
        assert 3 % 2 == 0
    ((note, metadata),) = shown
    assert "written for the book's settings" in note.text and "does not hold: Three is even." in note.text
    assert metadata["failed_claim"]["claim"] == "Three is even."
    assert "`assert 3 % 2 == 0`" in metadata["failed_claim"]["error"]


def test_a_claim_about_what_was_left_out_cannot_be_checked(shown):
    with claim("Brazil leads"):
        assert {"india": 1}["brazil"]
    ((note, metadata),) = shown
    assert "cannot be checked: Brazil leads." in note.text
    assert "KeyError('brazil')" in metadata["failed_claim"]["error"]


def test_a_claim_can_be_interrupted(shown):
    with pytest.raises(KeyboardInterrupt), claim("It is quick"):
        raise KeyboardInterrupt


def test_a_sentence_is_one_line_with_true_minus_signs():
    assert say("It is\n   -0.3 in 2008-09.", "Next.").text == "It is −0.3 in 2008-09.\n\nNext."
