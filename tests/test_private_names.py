"""No module of the package uses another module's private name, method or attribute."""

import ast
import importlib
import inspect
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "popdyn_course"
# The package of solvers, and what the standard library and sympy document despite the underscore.
DOCUMENTED = {"_solvers", "_asdict", "_fields", "_replace", "_exit", "_thread", "_print"}


def is_private(name):
    """Names such as _repr_html_ and _print_Add are hooks that IPython and sympy publish."""
    hook = name.endswith("_") or name.startswith("_print_")
    return name.startswith("_") and not hook and name not in DOCUMENTED


def borrowed(source):
    """The private names that the source imports, or reaches through a dot without defining."""
    own, reached, imported = set(), set(), set()
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                own.add(name)
            case ast.Name(id=name, ctx=ast.Store()):
                own.add(name)
            case ast.Attribute(value=ast.Name("self"), attr=name, ctx=ast.Store()):
                own.add(name)
            case ast.Attribute(attr=name) | ast.keyword(arg=str(name)):
                reached.add(name)
            case ast.alias(name=name) | ast.ImportFrom(module=str(name)):
                imported.update(name.split("."))
    return sorted(filter(is_private, (reached - own) | imported))


def test_no_module_borrows_a_private_name():
    found = {
        path.relative_to(PACKAGE).as_posix(): names
        for path in sorted(PACKAGE.rglob("*.py"))
        if (names := borrowed(path.read_text(encoding="utf-8")))
    }
    assert not found, "\n".join(f"{path}: {' '.join(names)}" for path, names in found.items())


def overridden(kind):
    """The private members of a class that replace those of a base in another of our modules."""
    bases = [b for b in kind.__mro__ if b.__module__.startswith(PACKAGE.name)]
    theirs = {name for b in bases if b.__module__ != kind.__module__ for name in vars(b)}
    return sorted(filter(is_private, theirs & vars(kind).keys() - {"_abc_impl"}))


def test_no_class_overrides_another_modules_private_method():
    paths = (path.relative_to(PACKAGE.parent).with_suffix("") for path in PACKAGE.rglob("[!_]*.py"))
    found = {
        kind.__qualname__: names
        for module in (importlib.import_module(".".join(path.parts)) for path in paths)
        for _, kind in inspect.getmembers(module, inspect.isclass)
        if kind.__module__ == module.__name__ and (names := overridden(kind))
    }
    assert not found, str(found)


def test_each_way_of_borrowing_is_seen():
    source = "from a import _b\ndef _own(self): self._c, x._d = x._e(_f=x._own), self._c + self._g"
    assert borrowed(source) == ["_b", "_d", "_e", "_f", "_g"]
    base = type("Base", (), {"__module__": "popdyn_course.a", "_hook": None})
    assert overridden(type("Child", (base,), {"_hook": None, "_own": None})) == ["_hook"]
