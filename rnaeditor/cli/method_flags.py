"""A flag for each parameter in the table of methods."""

from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction, Namespace
from collections import defaultdict
from typing import Any

from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS, method_named
from rnaeditor.engine.settings import Description, describe
from rnaeditor.model.errors import RnaEditorError

FOLDING_PARAMETERS = ("temperature", "max_span", "max_memory")


def add_method_flags(parser: ArgumentParser, *, confidence: bool = True) -> None:
    group = parser.add_argument_group("method")
    summaries = " ".join(f"{method.name}: {method.summary}" for method in METHODS.values())
    help = _escaped(f"{summaries} (default: {DEFAULT_METHOD})")
    group.add_argument("--method", type=str.lower, choices=METHODS, default=DEFAULT_METHOD, metavar="M", help=help)
    presets = "; ".join(
        f"{method.name}: {', '.join(map(_slug, method.presets))}" for method in METHODS.values() if method.presets
    )
    help = f"a named set of the method's parameters, which other flags override ({presets})"
    group.add_argument("--preset", metavar="NAME", help=help)
    if confidence:
        group.add_argument("--confidence", action="store_true", help="add PP lines: how sure each residue's place is")
    group = parser.add_argument_group("parameters of the methods")
    for name, by_method in _descriptions().items():
        _add_flag(group, name, by_method)


def add_parameter_flags(parser: ArgumentParser, *names: str) -> None:
    """For a command without a method."""
    for name in names:
        _add_flag(parser, name, {"": _descriptions()[name][DEFAULT_METHOD]})


def chosen_parameters(options: Namespace) -> dict[str, Any]:
    """The preset's values and the flags that were given, checked before any work is done."""
    method = method_named(getattr(options, "method", DEFAULT_METHOD))
    values: dict[str, Any] = {}
    if getattr(options, "preset", None) is not None:
        presets = {_slug(name): preset for name, preset in method.presets.items()}
        if _slug(options.preset) not in presets:
            has = f"it has {', '.join(presets)}" if presets else "it has none"
            raise RnaEditorError(f"The method {method.name} has no preset {options.preset!r}; {has}.")
        values |= presets[_slug(options.preset)]
    for name, by_method in _descriptions().items():
        if hasattr(options, _destination(name)):
            if method.name not in by_method:
                owners = ", ".join(by_method)
                raise RnaEditorError(f"The method {method.name} has no {_flag(name)}; it belongs to {owners}.")
            values[name] = _typed(getattr(options, _destination(name)), by_method[method.name])
            by_method[method.name].check(_flag(name), values[name])
    method.configured(values)
    return values


def _descriptions() -> dict[str, dict[str, Description]]:
    """By parameter, then by method."""
    found: dict[str, dict[str, Description]] = defaultdict(dict)
    for method in METHODS.values():
        for name, description in describe(method.parameters).items():
            found[name][method.name] = description
    return found


def _add_flag(group: Any, name: str, by_method: dict[str, Description]) -> None:
    meanings: dict[str, list[str]] = defaultdict(list)
    for method, description in by_method.items():
        meanings[f"{description.help} ({description.limits})"].append(method)
    is_common = len(meanings) == 1 and (len(by_method) == len(METHODS) or "" in by_method)
    help = " ".join(text if is_common else f"[{', '.join(methods)}] {text}" for text, methods in meanings.items())
    first = next(iter(by_method.values()))
    kind: dict[str, Any] = {"metavar": "NAME" if first.choices else "N" if isinstance(first.default, int) else "X"}
    if isinstance(first.default, bool):
        kind = {"action": BooleanOptionalAction}
    group.add_argument(_flag(name), dest=_destination(name), default=SUPPRESS, help=_escaped(help), **kind)


def _typed(value: str | bool, description: Description) -> Any:
    """Only the method says what type a flag has. A value that is not of it is left for `check` to refuse."""
    try:
        return type(description.default)(value)
    except ValueError:
        return value


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _destination(name: str) -> str:
    return f"parameter_{name}"


def _slug(preset: str) -> str:
    return "-".join(preset.lower().split())


def _escaped(help: str) -> str:
    return help.replace("%", "%%")
