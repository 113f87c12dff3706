"""Everything public has a NumPy-style docstring that describes its parameters and its result."""

import inspect
import re
from enum import Enum
from functools import cached_property

import pytest

import sa_mst_core as sa

# Only objects that are defined in these modules are checked.
ONLY = re.compile(
    r"sa_mst_core\.(?:annealing|gallery|instance|readers|schedule|searches|support|theory"
    r"|views\.widgets\.(?:editor|loader))"
)


def members(name, thing):
    """Yield an object, or the functions of a module, or a class with its methods and properties."""
    if inspect.ismodule(thing):
        own = (k for k, v in vars(thing).items() if getattr(v, "__module__", "") == thing.__name__)
        for key in getattr(thing, "__all__", None) or own:
            if not key.startswith("_"):
                yield from members(f"{name}.{key}", getattr(thing, key))
    elif inspect.isclass(thing):
        yield name, thing
        for key in dir(thing):
            if not key.startswith("_"):
                part = inspect.getattr_static(thing, key)
                part = part.func if isinstance(part, cached_property) else part
                part = getattr(part, "fget", None) or getattr(part, "__func__", part)
                if inspect.isfunction(part):
                    yield f"{name}.{key}", part
    elif callable(thing):
        yield name, thing


PUBLIC = {
    name: thing
    for top in sa.__all__
    for name, thing in members(top, getattr(sa, top))
    if thing.__module__.startswith("sa_mst_core.")
    if ONLY.match(thing.__module__)
}


def described(thing, *titles):
    """Return the names (or types) in these sections of a docstring that have a description."""
    sections = re.split(r"(?m)^(\w[\w ]*)\n-{3,}$", inspect.cleandoc(thing.__doc__))[1:]
    text = "".join(b for a, b in zip(sections[::2], sections[1::2], strict=True) if a in titles)
    entries = re.findall(r"(?m)^(\S.*?)(?: : .*)?\n    \S", text)
    return {name.lstrip("*") for entry in entries for name in entry.split(", ")}


def is_property(name):
    owner, _, key = name.rpartition(".")
    found = inspect.getattr_static(PUBLIC.get(owner), key, None)
    return isinstance(found, property | cached_property)


def test_functions_methods_and_properties_are_all_found():
    assert {"anneal", "gallery.ring", "rivals.rls", "Run.replay", "Run.ratios"} <= PUBLIC.keys()
    assert {"Instance.from_edges", "Instance.n", "spanning_trees", "GraphEditor"} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_describes_each_parameter_and_the_result(name):
    thing = PUBLIC[name]
    assert thing.__doc__ and thing.__doc__.splitlines()[0].endswith(".")
    if is_property(name) or (inspect.isclass(thing) and issubclass(thing, Enum | Exception)):
        return
    signature = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing)
    parameters = signature.parameters.keys() - {"self", "cls"}
    # The fields of a record, such as a Run, are described as its attributes.
    assert described(thing, "Parameters") <= parameters
    assert parameters <= described(thing, "Parameters", "Attributes")
    if signature.return_annotation not in (None, "None"):
        assert described(thing, "Returns", "Yields")
