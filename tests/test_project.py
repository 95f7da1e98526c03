"""The project's own rules: which way imports go, and that its documented examples run."""

import ast
import re
import shlex
import shutil
from importlib.util import resolve_name
from pathlib import Path

import pytest

from btw_core.cli import main
from tests.processes import ROOT

DOCS = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
WEB = ("flask", "flask_caching")
ABOVE_LAYOUTS = ("app", "btw_app.app", "btw_app.callbacks", "callbacks", "tests")
FORBIDDEN = {
    "btw_core": (
        *ABOVE_LAYOUTS,
        *WEB,
        "btw_app",
        "layouts",
        "dash",
        "dash_mantine_components",
        "plotly",
    ),
    # Installed, there is no top-level `layouts` or `callbacks`.
    "layouts": (*ABOVE_LAYOUTS, *WEB, "layouts"),
    "callbacks": ("app", "btw_app.app", "callbacks", "layouts", "tests"),
}


def imported(path):
    """The full names that a file imports, with relative imports resolved."""
    folders = path.relative_to(ROOT).parent.parts
    package = ".".join(["btw_app"] * (folders[0] in ("layouts", "callbacks")) + list(folders))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports_in(folder):
    return {(path, name) for path in (ROOT / folder).rglob("*.py") for name in imported(path)}


def is_within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_go_one_way(package):
    found = imports_in(package)
    assert any(is_within(name, ["btw_core"]) for _, name in found)
    assert {pair for pair in found if is_within(pair[1], FORBIDDEN[package])} == set()


# Each part of `btw_core` may import only from those on earlier lines, and from itself.
CORE_LAYERS = [
    {"__version__", "_arrays", "_numba", "errors"},
    {"parameters"},
    {"rules"},
    {"control", "formats", "protection"},
    {"networks", "measures"},
    {"changes"},
    {"system"},
    {"balance", "jobs"},
    {"theory", "simulation"},
    {"advice", "records"},
    {"paper", "sweeps"},
    {"cli"},
    {"__init__", "__main__"},
]


def test_imports_go_one_way_inside_the_core():
    layer = {part: index for index, parts in enumerate(CORE_LAYERS) for part in parts}
    pairs = {
        (path.relative_to(ROOT / "btw_core").parts[0].removesuffix(".py"), name.split(".")[1])
        for path, name in imports_in("btw_core")
        if name.startswith("btw_core.")
    }
    assert ("advice", "simulation") in pairs
    assert {
        (own, other) for own, other in pairs if own != other and layer[own] <= layer[other]
    } == set()


@pytest.mark.parametrize("folder", ["settings", "components", "figures"])
def test_what_pages_share_knows_no_page(folder):
    found = imports_in(f"layouts/{folder}")
    assert found
    assert {pair for pair in found if is_within(pair[1], ["btw_app.layouts.pages"])} == set()


def test_nothing_imports_a_test_module():
    found = imports_in("tests") | imports_in("benchmarks")
    assert {pair for pair in found if re.match(r"tests\..*\btest_", pair[1])} == set()


def blocks(language):
    pattern = rf"```{language}\n(.*?)```"
    return [
        block for doc in DOCS for block in re.findall(pattern, doc.read_text("utf-8"), re.DOTALL)
    ]


@pytest.mark.parametrize(
    "line",
    [line for block in blocks("sh") for line in block.splitlines() if line.startswith("btw ")],
)
@pytest.mark.slow
def test_documented_commands_run(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("grid.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\n")
    for sample in (ROOT / "btw_core/networks/sample").glob("*.csv"):
        shutil.copy(sample, tmp_path)
    assert main(shlex.split(line, comments=True)[1:]) == 0
    if line.startswith("btw fit outages.csv"):  # The worked example goes on with these flags.
        flags = re.search(r"--epsilon .*\d", capsys.readouterr().out)[0]
        assert any(flags in block for block in blocks("sh"))


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code[:30])
def test_documented_python_runs_and_gives_the_numbers_in_its_comments(code):
    names, lines, shown = {}, code.splitlines(), 0
    for statement in ast.parse(code).body:
        if not isinstance(statement, ast.Expr):
            exec(ast.unparse(statement), names)
            continue
        value, shown = eval(ast.unparse(statement), names), shown + 1
        assert value is not None
        comment = lines[statement.end_lineno - 1].partition("  # ")[2]
        if stated := re.findall(r"\d[\d,]*\.?\d*", comment):
            last = stated[-1].replace(",", "").rstrip(".")
            assert f"{value:.{len(last.partition('.')[2])}f}" == last
    assert shown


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
