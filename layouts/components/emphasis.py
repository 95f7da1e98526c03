"""Sentences whose key parts stand between | marks, shown in bold by assets/core/draw.js."""

from typing import Literal, TypedDict


class Element(TypedDict):
    """Words inside a tag."""

    tag: Literal["strong", "li"]
    words: "Words"


Words = list[Element | str]


def emphasised(text: str) -> Words:
    """Text with the parts between | marks in bold. It is never read as markup."""
    parts = enumerate(text.split("|"))
    return [Element(tag="strong", words=[part]) if i % 2 else part for i, part in parts if part]


def listed(sentences: list[str]) -> Words:
    """Sentences with emphasis, as list items."""
    return [Element(tag="li", words=emphasised(text)) for text in sentences]
