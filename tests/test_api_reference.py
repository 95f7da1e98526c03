"""Every public name is fully documented, and docs/api.md matches the docstrings."""

import dataclasses
import doctest
import inspect

import pytest

import btw_core
from scripts.api_reference import PAGE, TOPICS, methods, page, parameters, parsed, properties

PUBLIC = {name: getattr(btw_core, name) for name in btw_core.__all__}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if name not in CLASSES} | {
    f"{name}.{member}": method
    for name, kind in CLASSES.items()
    for member, method in methods(kind).items()
}


def documented(value, *kinds):
    """The entries in those sections of a docstring that have both a type and a description."""
    sections = (section for section in parsed(value) if section.kind.value in kinds)
    return [item for s in sections for item in s.value if item.annotation and item.description]


def test_the_page_is_up_to_date():
    assert PAGE.read_text("utf-8") == page(), "Run `python -m scripts.api_reference`."


def test_every_public_name_is_under_one_topic():
    assert sorted(name for names in TOPICS.values() for name in names) == sorted(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example_with_output(name):
    examples = doctest.DocTestParser().get_examples(PUBLIC[name].__doc__ or "")
    assert any(example.want for example in examples)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_document_their_parameters_and_result(name):
    function = FUNCTIONS[name]
    assert function.__doc__
    assert [item.name for item in documented(function, "parameters")] == list(parameters(function))
    has_result = inspect.signature(function).return_annotation is not None
    assert bool(documented(function, "returns", "yields")) == has_result


@pytest.mark.parametrize("name", CLASSES)
def test_classes_document_their_parameters_and_attributes(name):
    kind = CLASSES[name]
    attributes = inspect.get_annotations(kind) if dataclasses.is_dataclass(kind) else {}
    expected = {*parameters(kind), *(name for name in attributes if not name.startswith("_"))}
    assert {item.name for item in documented(kind, "parameters", "attributes")} == expected
    assert [name for name, member in properties(kind).items() if not member.__doc__] == []
