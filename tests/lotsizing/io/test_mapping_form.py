"""The draft of a mapping as a form."""

import tomllib

import pytest

import lotsizing
from tests.lotsizing.io.test_exports import CURED
from tests.support.paint_shop import PLANT, column, numbers_of, read_quietly, save_folder


def form_for(folder):
    with pytest.raises(lotsizing.InputError) as error:
        lotsizing.inspect(folder)
    return error.value.form


@pytest.mark.parametrize("changes", CURED[::2])
def test_its_guesses_are_marked_and_read_as_the_drafts_do(tmp_path, changes):
    form = form_for(folder := save_folder(tmp_path, changes))
    assert any(own.is_open for own in (*form.sheets, *form.settings.values()))
    for mapping in (form.mapping(), tomllib.loads(form.text())):
        assert numbers_of(read_quietly(folder, mapping=mapping)) == numbers_of(PLANT)


def test_a_column_a_unit_and_a_setting_are_chosen(tmp_path):
    changes = {"items": column('X"1', 5, 4, 2, instead_of="units_per_hour"), "settings": None}
    form = form_for(folder := save_folder(tmp_path, changes))
    (sheet,) = (own for own in form.sheets if own.keys["holds"] == "items")
    (odd,) = (own for own in sheet.columns if own.is_open)
    assert (odd.key, odd.examples, "units_per_hour" in sheet.roles) == ('X"1', "5, 4, 2", True)
    odd.role, odd.unit, form.settings["cost_per_hour"].value = "units_per_hour", "per minute", "80"
    assert numbers_of(read_quietly(folder, mapping=tomllib.loads(form.text()))) == numbers_of(PLANT)
