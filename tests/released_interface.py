"""Holds the command line against the record of a release, its interface.json."""

from typer.main import get_command

from synth.cli.app import app


def json_keys(value, prefix=""):
    """Every key at any depth, as a path with dots."""
    if isinstance(value, list):
        return {key for item in value for key in json_keys(item, prefix)}
    items = value.items() if isinstance(value, dict) else ()
    return {key for k, item in items for key in (prefix + k, *json_keys(item, f"{prefix}{k}."))}


def assert_has_the_flags(interface):
    commands = get_command(app).commands
    for name, flags in interface["flags"].items():
        offered = {flag for option in commands[name].params for flag in option.opts}
        assert set(flags) <= offered, name


def assert_runs_as_released(interface, synth):
    for run in interface["runs"]:
        done = synth(run["command"], "--json")
        assert done.status == run["status"], run["command"]
        assert set(run["keys"]) <= json_keys(done.json), run["command"]
