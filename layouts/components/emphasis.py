"""Sentences whose key parts stand between | marks, shown in bold."""

from dash import html
from dash.development.base_component import Component

Words = list[Component | str]


def emphasised(text: str) -> Words:
    """Text with the parts between | marks in bold. It is never read as markup."""
    return [html.Strong(part) if i % 2 else part for i, part in enumerate(text.split("|")) if part]


def listed(sentences: list[str]) -> Words:
    """Sentences with emphasis, as list items."""
    return [html.Li(emphasised(text)) for text in sentences]
