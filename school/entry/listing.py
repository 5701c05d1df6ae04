"""Search and paging, so that a list of thousands stays usable."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, QueryDict

from school.entry.searching import searchable

Item = TypeVar("Item")
PAGE_SIZE = 100


def matching(items: Sequence[Item], query: str, text_of: Callable[[Item], str]) -> Sequence[Item]:
    """The items that hold every word of the query, whatever its case and accents."""
    words = searchable(query).split()
    if not words:
        return items
    texts = (searchable(text_of(item)) for item in items)
    return [item for item, text in zip(items, texts, strict=True) if all(w in text for w in words)]


def page_of(
    request: HttpRequest, items: Sequence[Any], size: int = PAGE_SIZE, name: str = "page"
) -> Page:
    return Paginator(items, size).get_page(request.GET.get(name))


def back_to(request: HttpRequest, address: str) -> str:
    """A list's address, with the search and the page from which this form was opened."""
    query = QueryDict(request.GET.get("list", "")).urlencode()
    return f"{address}?{query}" if query else address


def texts_in(value: Any) -> str:
    """All the text in a value and in the lists within it."""
    if isinstance(value, list | tuple):
        return " ".join(map(texts_in, value))
    return value if isinstance(value, str) else ""
