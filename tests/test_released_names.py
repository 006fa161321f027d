"""The public names and the flags of the releases that wrote formats 2 and 3."""

import json

import pytest
from helpers import ROOT
from released_interface import assert_has_the_flags, assert_keeps_the_name

INTERFACES = {
    folder: json.loads((ROOT / "tests/data" / folder / "interface.json").read_text())
    for folder in ("format-2", "format-3")
}
NAMES = [(folder, name) for folder, own in INTERFACES.items() for name in own["python"]]


@pytest.mark.parametrize(("folder", "name"), NAMES)
def test_every_public_name_keeps_its_arguments_and_attributes(folder, name):
    assert_keeps_the_name(INTERFACES[folder], name)


@pytest.mark.parametrize("folder", INTERFACES)
def test_every_flag_is_still_there(folder):
    assert_has_the_flags(INTERFACES[folder])
