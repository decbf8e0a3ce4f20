"""The conventions of the package as a whole."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "seirdocs"
LAYERS = [
    "errors",
    "cache",
    "workers",
    "model",
    "document",
    "notation",
    "analysis",
    "proofs",
    "claims",
    "export",
    "site",
    "papers",
    "publish",
    "api",
    "cli",
    "__init__",
    "__main__",
]
MODULES = {
    path.relative_to(PACKAGE).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(PACKAGE.rglob("*.py"))
}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def test_imports_point_one_way():
    upward = [
        (".".join(module), ".".join(name))
        for module, tree in MODULES.items()
        for name in imports(tree)
        if name[0] == "seirdocs" and LAYERS.index(name[1]) > LAYERS.index(module[0])
    ]
    assert upward == []


def test_only_publishing_knows_mkdocs():
    users = {m[0] for m, tree in MODULES.items() for name in imports(tree) if "mkdocs" in name[0]}
    assert users == {"publish"}


@pytest.mark.parametrize("runner", ["eval", "sympify", "parse_expr", "lambdify"])
def test_no_text_is_run_as_code(runner):
    callers = [
        module
        for module, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == runner
    ]
    assert callers == []


def test_the_engine_knows_no_paper_by_name():
    names = [path.parent.name for path in PACKAGE.glob("papers/*/paper.yml")]
    names += [name.replace("_", "-") for name in names]
    knowing = [
        module
        for module, tree in MODULES.items()
        if module[0] != "papers" and any(name in ast.dump(tree) for name in names)
    ]
    assert names
    assert knowing == []
