"""What programs may rely on, a line for each thing: `python -m tests.support.surface` prints it.

A line reads `name: first second * keyword`. Arguments before the star have a fixed place, and
one that ends in `!` is required.
"""

import inspect
from importlib import import_module
from inspect import Parameter

import typer

import myoclock
from mobile_api.table import ROUTES
from mobile_api.web.openapi import openapi_document
from myoclock.cli.main import COMMANDS
from myoclock.settings import Settings


def surface():
    """Each command, route, public name and the settings, with their arguments."""
    app = typer.Typer()
    for name in COMMANDS:
        app.add_typer(import_module(f"myoclock.cli.{name}").app)
    settings = {name: field.is_required() for name, field in Settings.model_fields.items()}
    return {
        **dict(_commands("myoclock", typer.main.get_command(app))),
        "settings": _arguments({}, settings),
        **dict(_routes(openapi_document(ROUTES))),
        **dict(_names(myoclock)),
        **dict(_names(myoclock.methods)),
    }


def _arguments(placed, named):
    """From two mappings of an argument's name to whether it is required."""
    first, rest = ([name + "!" * needed for name, needed in one.items()] for one in (placed, named))
    return " ".join([*first, "*", *rest] if rest else first)


def _commands(name, command):
    for word, one in getattr(command, "commands", {}).items():
        placed = [each for each in one.params if each.param_type_name == "argument"]
        flags = [each for each in one.params if each not in placed]
        numbered = {f"#{place}": each.required for place, each in enumerate(placed, 1)}
        named = {flag: each.required for each in flags for flag in each.opts + each.secondary_opts}
        yield f"{name} {word}", _arguments(numbered, named)
        yield from _commands(f"{name} {word}", one)


def _routes(document):
    def fields(reference):
        model = document["components"]["schemas"][reference.rpartition("/")[2]]
        return {name: name in model.get("required", ()) for name in model["properties"]}

    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            name = f"{method.upper()} {path}"
            named = {p["name"]: p["required"] for p in operation["parameters"] if p["in"] != "path"}
            content = operation.get("requestBody", {}).get("content", {})
            body = content.get("application/json", {}).get("schema", {})
            yield name, _arguments({}, named | (fields(body["$ref"]) if "$ref" in body else {}))
            for kind, reference in body.get("discriminator", {}).get("mapping", {}).items():
                yield f"{name} {kind}", _arguments({}, fields(reference))


def _names(module):
    for name in module.__all__:
        value, dotted = getattr(module, name), f"{module.__name__}.{name}"
        yield dotted, _signature(value)
        for member in vars(value) if inspect.isclass(value) else ():
            is_field = member in inspect.get_annotations(value)
            if not (is_field or member.startswith(("_", "model_"))):
                yield f"{dotted}.{member}", _signature(getattr(value, member))


def _signature(value):
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return ""
    placed, named = {}, {}
    for name, one in inspect.signature(value).parameters.items():
        if one.kind is Parameter.VAR_KEYWORD:
            named["**"] = False
        elif name != "self":
            (named if one.kind is Parameter.KEYWORD_ONLY else placed)[name] = (
                one.default is one.empty
            )
    return _arguments(placed, named)


if __name__ == "__main__":
    for name, arguments in surface().items():
        print(f"{name}: {arguments}".rstrip())
