"""The project's own rules: which way imports go, and that its documented examples run."""

import ast
import re
import shlex
from pathlib import Path

import pytest

from btw_core.cli import main

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FORBIDDEN = {
    "btw_core": {
        "app",
        "callbacks",
        "layouts",
        "dash",
        "dash_mantine_components",
        "flask",
        "flask_caching",
        "plotly",
    },
    "layouts": {"app", "callbacks", "flask", "flask_caching"},
    "callbacks": {"app"},
}


def imported(path):
    """The top-level names that a file imports, with relative imports resolved."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            names = [*package, *(node.module or "").split(".")]
            yield from [names[0]] if names[0] else (alias.name for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_go_one_way(package):
    found = {
        (path.name, name) for path in (ROOT / package).rglob("*.py") for name in imported(path)
    }
    assert any(name == "btw_core" for _, name in found)
    assert {pair for pair in found if pair[1] in FORBIDDEN[package] | {"tests"}} == set()


def blocks(language):
    pattern = rf"```{language}\n(.*?)```"
    return [
        block for doc in DOCS for block in re.findall(pattern, doc.read_text("utf-8"), re.DOTALL)
    ]


@pytest.mark.parametrize(
    "line",
    [line for block in blocks("sh") for line in block.splitlines() if line.startswith("btw ")],
)
def test_documented_commands_run(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("grid.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\n")
    assert main(shlex.split(line, comments=True)[1:]) == 0


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code[:30])
def test_documented_python_runs(code):
    names = {}
    exec(code, names)
    assert any(getattr(value, "__module__", "").startswith("btw_core") for value in names.values())


@pytest.mark.parametrize("doc", DOCS, ids=lambda doc: doc.name)
def test_links_in_the_docs_lead_somewhere(doc):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((.+?)\)", doc.read_text("utf-8"))
    ):
        path = doc.parent / target if target else doc
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings
            ]
