"""Holds the product against the record of a release, its interface.json.

There, a parameter that ends in `=` has a default, and one that starts with `*, ` is taken by
keyword only. In a JSON key, `*` stands for any string of outcomes.
"""

import inspect
import re
from typing import get_args

from typer.main import get_command

import synth as api
from synth.cli.app import app


def assert_takes_the_old_calls(function, parameters):
    """Old calls bind to the same names, whether they give all arguments or as few as they may."""
    signature = inspect.signature(function)
    named = [each for each in parameters if not each.startswith("**")]
    for given in (named, [each for each in named if not each.endswith("=")]):
        names = [each.removeprefix("*, ").removesuffix("=") for each in given]
        count = sum(not each.startswith("*, ") for each in given)
        signature.bind(**{name: name for name in names})
        bound = signature.bind(*names[:count], **{name: name for name in names[count:]})
        assert all(bound.arguments[name] == name for name in names[:count])
    if named != parameters:
        assert any(each.kind == each.VAR_KEYWORD for each in signature.parameters.values())


def assert_keeps_the_name(interface, name):
    old, value = interface["python"][name], getattr(api, name)
    assert name in api.__all__
    if old["parameters"]:
        assert_takes_the_old_calls(value, old["parameters"])
    assert set(old.get("members", ())) <= {*dir(value), *inspect.get_annotations(value)}
    for method, parameters in old.get("methods", {}).items():
        assert_takes_the_old_calls(getattr(value, method), parameters)


def json_keys(value, prefix=""):
    """Every key at any depth, as a path with dots."""
    if isinstance(value, list):
        return {key for item in value for key in json_keys(item, prefix)}
    items = value.items() if isinstance(value, dict) else ()
    return {key for k, item in items for key in (prefix + k, *json_keys(item, f"{prefix}{k}."))}


def choices_in(annotation):
    if isinstance(annotation, str):
        return [annotation]
    return [choice for part in get_args(annotation) for choice in choices_in(part)]


def assert_has_the_flags(interface):
    commands = get_command(app).commands
    for name, flags in interface["flags"].items():
        offered = {flag: option for option in commands[name].params for flag in option.opts}
        assert set(flags) <= set(offered), name
        for flag, choices in interface.get("choices", {}).get(name, {}).items():
            assert set(choices) <= set(choices_in(offered[flag].type_descriptor.annotation)), flag


def assert_runs_as_released(interface, synth, flags=("--json",)):
    for run in interface["runs"]:
        done = synth(run["command"], *flags)
        assert done.status == run["status"], run["command"]
        keys = json_keys(done.json) if run["keys"] else set()
        keys |= {re.sub(r"(?<=\.)[01*]*(?=\.|$)", "*", key) for key in keys}
        assert set(run["keys"]) <= keys, run["command"]
