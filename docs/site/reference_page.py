"""An entry for each public function and class, from its docstring."""

import inspect
import re
from functools import cached_property

import hallen
from hallen import nec, plots, report


def arguments(function):
    """The signature, without the annotations that would bury its names."""
    every = inspect.signature(function).parameters.values()
    kept = [x.replace(annotation=x.empty) for x in every if x.name not in ("self", "cls")]
    return str(inspect.Signature([x for x in kept if not x.name.startswith("_")]))


def attributes(kind):
    """The fields of a result, each with the comment that stands beside it in the source."""
    found = {}
    for base in kind.__mro__[:-1]:
        for name, rest in re.findall(r"^    ([a-zA-Z]\w*): (.*)", inspect.getsource(base), re.M):
            found.setdefault(name, name + "".join(rest.partition("  # ")[1:]))
    return "\n".join(["Its attributes:", "```python", *found.values(), "```"])


def members(kind):
    for name, member in inspect.getmembers_static(kind):
        if name.startswith("_") or hasattr(Exception, name) or hasattr(tuple, name):
            continue
        if isinstance(member, property | cached_property):
            yield name, inspect.getdoc(member)
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            yield name + arguments(getattr(kind, name)), inspect.getdoc(getattr(kind, name))


def entry(module, name):
    thing = getattr(module, name)
    lines = [f"### {name}", inspect.getdoc(thing)]
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        if inspect.isclass(thing) and arguments(thing).startswith("(*, "):  # users do not make it
            lines.append(attributes(thing))
        else:
            lines.insert(1, f"`{module.__name__}.{name}{arguments(thing)}`")
    if inspect.isclass(thing):
        lines += [f"- `{x}`: {' '.join((words or '').split())}" for x, words in members(thing)]
    return "\n\n".join(lines)


def fill(app, page, source):
    for module in (hallen, nec, plots, report) if page == "docs/site/reference" else ():
        things = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        names = [x for x, y in things.items() if inspect.isclass(y) or inspect.isfunction(y)]
        source[0] += "\n\n".join([f"\n\n## {module.__name__}", *(entry(module, x) for x in names)])


def setup(app):
    app.connect("source-read", fill)
