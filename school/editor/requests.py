"""What the page's script sends, checked. Only a fault of that script can fail these checks."""

import json
from typing import Any

from django.core.exceptions import BadRequest
from django.http import QueryDict

from solver.editing.desk import Desk
from solver.model.problem import NONE, Piece


def value_of(sent: QueryDict, name: str) -> Any:
    try:
        return json.loads(sent.get(name, ""))
    except (ValueError, RecursionError):
        raise BadRequest(f"{name} is not JSON") from None  # in English


def number_of(sent: QueryDict, name: str, below: int) -> int:
    return _below(below, value_of(sent, name))


def pieces_of(sent: QueryDict, desk: Desk) -> list[int]:
    return [_below(len(desk.pieces), item) for item in _items(value_of(sent, "pieces"))]


def changes_of(sent: QueryDict, desk: Desk) -> dict[int, Piece]:
    """From a list of [piece, start, picks]."""
    changes = {}
    for move in _items(value_of(sent, "moves")):
        if not isinstance(move, list) or len(move) != 3 or not isinstance(move[2], list):
            raise BadRequest("A move is a piece, a start and a list of picks")  # in English
        index, start, picks = _below(len(desk.pieces), move[0]), move[1], tuple(move[2])
        old = desk.pieces[index]
        if (
            any(type(number) is not int for number in (start, *picks))
            or (start != NONE and start not in desk.placing.possible(old))
            or len(picks) != len(old.picks)
            or any(
                pick not in (NONE, old.picks[need], *desk.placing.ranked(old.event, need))
                for need, pick in enumerate(picks)
            )
        ):
            raise BadRequest(f"Piece {index} cannot be placed so")  # in English
        changes[index] = old._replace(start=start, picks=picks)
    return {index: piece for index, piece in changes.items() if piece != desk.pieces[index]}


def _items(value: Any) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise BadRequest("A list of at least one item is needed")  # in English
    return value


def _below(limit: int, value: Any) -> int:
    if type(value) is not int or not 0 <= value < limit:
        raise BadRequest(f"A number from 0 to {limit - 1} is needed")  # in English
    return value
