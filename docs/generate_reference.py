"""Writes the manual's two generated pages from the code.

python docs/generate_reference.py
"""

import argparse
import inspect
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from eegsieve import pipeline
from eegsieve.app.cli import COMMANDS
from eegsieve.pipeline.eeg.recording import Recording
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.live.decider import Decision
from eegsieve.pipeline.model.trained import Model

NOTE = "Generated from the code by `docs/generate_reference.py`."
# What the public functions return, with the methods that keep working in later releases.
RETURNED = {
    Recording: ("read", "event_counts"),
    Trials: (),
    Model: ("predict_proba", "predict", "save"),
    Decision: (),
}
_SCIKIT_LEARNS = ("get_params", "set_params")  # it documents them, as it does the `set_…_request` that it adds

Rows = tuple[str, ...]


def commands_page() -> str:
    """A group of options that several commands have is described once, at the end."""
    groups = {name: _groups_of(name) for name in COMMANDS}
    uses = Counter((title, rows) for own in groups.values() for title, rows in own.items())
    shared: dict[str, Rows] = {}
    for (title, rows), count in uses.most_common():
        if title and count > 1:
            shared.setdefault(title, rows)
    parts = ["# Commands and options", f"{NOTE} Every command also takes `--help` and `--json`."]
    for name, own in groups.items():
        parts += _command(name, own, shared)
    for title, rows in shared.items():
        parts += [f"## {title.capitalize()}", "\n".join(rows)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _command(name: str, own: dict[str, Rows], shared: dict[str, Rows]) -> list[str]:
    links = [_link(title, own[title], shared[title]) for title in own if title in shared]
    also = f" Options: {', '.join(links)}." if links else ""
    rows = [row for title in own for row in own[title] if row not in shared.get(title, ())]
    purpose = COMMANDS[name]
    return [f"## `{name}`", f"{purpose[0].upper()}{purpose[1:]}.{also}", "\n".join(rows)]


def _link(title: str, own: Rows, usual: Rows) -> str:
    lacking = [f"`{row.split('`')[1].split()[0]}`" for row in usual if row not in own]
    return f"[{title}](#{title.replace(' ', '-')})" + (f" (without {', '.join(lacking)})" if lacking else "")


def _groups_of(command: str) -> dict[str, Rows]:
    """By title; the command's own arguments have none. argparse has no public way to list them."""
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"eegsieve.app.cli.{command}").add_arguments(parser)
    positional, options, *titled = parser._action_groups
    groups = {"": tuple(map(_option, [*positional._group_actions, *options._group_actions]))}
    return groups | {str(group.title): tuple(map(_option, group._group_actions)) for group in titled}


def _option(action: argparse.Action) -> str:
    value = action.metavar or "|".join(action.choices or ()) or action.dest.upper()
    values = [] if action.nargs == 0 else [value] if isinstance(value, str) else list(value)
    usage = " ".join([*action.option_strings, *values]) + ("…" if action.nargs in ("+", "*") else "")
    return f"- `{usage}`" + (f": {action.help % vars(action)}" if action.help else "")


def names_page() -> str:
    parts = ["# Python names", f"{NOTE} Import them from `eegsieve.pipeline`; [Python](python.md) has examples."]
    for name in sorted(pipeline.__all__, key=lambda name: (name[0].isupper(), name)):
        thing = getattr(pipeline, name)
        call = "" if thing is pipeline.InputError else f"`{name}{_arguments(thing)}`"
        own = [member for member in members_of(thing) if member not in _SCIKIT_LEARNS]
        parts += [f"## `{name}`", call, inspect.getdoc(thing), _listed(thing, own)]
    for kind, members in RETURNED.items():
        parts += [f"## `{kind.__name__}` (returned, not imported)", inspect.getdoc(kind), _listed(kind, members)]
    return "\n\n".join(filter(None, parts)) + "\n"


def members_of(thing: Any) -> Iterator[str]:
    """The public methods and properties that a class defines itself."""
    for name, member in vars(thing).items() if inspect.isclass(thing) else ():
        if not (name.startswith("_") or name.endswith("_request")) and hasattr(member, "__get__"):
            yield name


def _listed(kind: Any, names: Iterable[str]) -> str:
    members = {name: getattr(kind, name) for name in names}
    return "\n".join(
        f"- `{name}{_arguments(member) if callable(member) else ''}`: {' '.join(member.__doc__.split())}"
        for name, member in members.items()
    )


def _arguments(function: Any) -> str:
    given = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in given if each.name != "self"]))


PAGES = {"commands.md": commands_page, "python-names.md": names_page}

if __name__ == "__main__":
    for page, text_of in PAGES.items():
        Path(__file__).with_name(page).write_text(text_of(), encoding="utf-8", newline="\n")
