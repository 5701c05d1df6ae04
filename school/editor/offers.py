"""What the page offers for a lesson that is picked up. Each offer carries its moves."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from school.editor.board import Board
from solver.drafts import ROOM, TEACHER
from solver.editing.chains import Chain, find_chains
from solver.editing.moves import (
    Move,
    Target,
    blocks_of,
    judged,
    other_picks,
    parking_others,
    target,
    targets,
)
from solver.editing.ties import Block
from solver.model.problem import NONE, Piece

VERDICTS = ("free", "wish", "must")
SHUT_OUT = gettext_noop("No other move can help: a must keeps this lesson from that time.")
NONE_FOUND = gettext_noop(
    "No short chain of moves was found that keeps every must and pin. For a full search, move "
    "the lesson anyway, pin it, and generate around the pins."
)
PERHAPS_SHORTER = gettext_noop("These are the shortest chains that were found in a moment.")


def slots(board: Board, block: Block) -> dict[str, Any]:
    """The colour of every start, and why."""
    words = board.words
    partners = [index for index in block if not board.desk.is_lunch(index)][1:]
    return {
        "block": list(block),
        "tied": words.pieces(partners),
        "park": _moves(board.desk.placing.lifted(block)),
        "slots": {
            found.start: _slot(board, found) for found in targets(board.desk, block, board.pins)
        },
    }


def picks(board: Board, index: int) -> list[dict[str, Any]]:
    """For each teacher or room that can be chosen, the others that it could be."""
    desk = board.desk
    if desk.is_lunch(index):
        return []
    needs = []
    for need, role in enumerate(desk.draft(index).needs):
        options = [
            _offer(board, move) | {"label": board.words.pick(pick)}
            for pick, move in other_picks(desk, index, need)
            if board.pins.isdisjoint(move.changes) and not (pick == NONE and move.effect.broken)
        ]
        places = desk.ties.sharing_pick(index, need)
        needs.append(
            {
                **_role_words(role),
                "now": board.words.pick(desk.pieces[index].picks[need]),
                "shared": _shared([place[0] in board.pins for place in places]),
                "options": sorted(options, key=lambda option: VERDICTS.index(option["verdict"])),
            }
        )
    return needs


def _role_words(role: str) -> dict[str, str]:
    label, action = {
        TEACHER: (_("Teacher"), _("Change teacher")),
        ROOM: (_("Room"), _("Change room")),
    }.get(role) or (role, _("Change {role}").format(role=role))
    return {"label": label, "action": action}


def _shared(pinned: list[bool]) -> str:
    """Given, for each lesson that shares a teacher or a room, whether it is pinned."""
    count = len(pinned)
    if any(pinned):
        text = ngettext(
            "The same for {count} lesson, which is pinned.",
            "The same for {count} lessons, of which some are pinned.",
            count,
        )
    else:
        text = ngettext("The same for {count} lesson.", "The same for {count} lessons.", count)
    return text.format(count=count) if count > 1 else ""


def ways(board: Board, block: Block, start: int) -> dict[str, Any] | None:
    """The ways to put a block at a start: chains that break no must, and then the blunt ones."""
    desk = board.desk
    found = target(desk, block, start, board.pins)
    if found is None:
        return None
    chains, out_of_time = find_chains(desk, block, start, board.pins)
    if found.swap and not found.swap.effect.broken:  # the slot had this one's colour
        steps = [list(block), *map(list, blocks_of(desk, found.in_the_way))]
        rest = (chain for chain in chains if chain.move.changes != found.swap.changes)
        chains = sorted([Chain(steps, found.swap), *rest], key=lambda chain: len(chain.steps))
    offers = [_way(board, _title(chain, found), *chain) for chain in chains]
    offers += _blunt_ways(board, block, found)
    remark = _(PERHAPS_SHORTER) * out_of_time if chains else _(NONE_FOUND)
    return {"ways": offers, "remark": _(SHUT_OUT) if _is_shut_out(board, found) else remark}


def _is_shut_out(board: Board, found: Target) -> bool:
    return not all(map(board.desk.placing.is_open, found.move.changes.values()))


def _blunt_ways(board: Board, block: Block, found: Target) -> Iterator[dict[str, Any]]:
    others = [list(other) for other in blocks_of(board.desk, found.in_the_way)]
    if found.swap and found.swap.effect.broken:
        yield _way(board, _("Swap anyway"), [list(block), *others], found.swap)
    parking = parking_others(board.desk, found)
    if others and board.pins.isdisjoint(parking):
        move = judged(board.desk, parking)
        yield _way(board, _("Park the rest"), [list(block), *others], move)
    if found.move.effect.broken:
        yield _way(board, _("Move anyway"), [list(block)], found.move)


def _title(chain: Chain, found: Target) -> str:
    if chain.move is found.swap:
        return _("Swap")
    return ngettext("{count} move", "{count} moves", len(chain.steps)).format(
        count=len(chain.steps)
    )


def _way(board: Board, title: str, steps: list[list[int]], move: Move) -> dict[str, Any]:
    with board.desk.view.trying(move.changes):
        preview = board.tiles()
    changes = {index: move.changes[index] for indices in steps for index in indices}
    return _offer(board, move._replace(changes=changes)) | {
        "title": title,
        "steps": [board.words.step(indices, changes) for indices in steps],
        "tiles": preview,
    }


def _slot(board: Board, found: Target) -> dict[str, Any]:
    """That a taken slot means a clash is plain to see, so it has the colour of the swap."""
    swap = None if _is_shut_out(board, found) else found.swap
    offer = _offer(board, swap or found.move)
    if swap and not swap.effect.broken and not any(swap.effect.gain):
        was = {index: board.desk.pieces[index] for index in swap.changes}
        if _looks(board, was) == _looks(board, swap.changes):
            offer["verdict"] = "alike"
    return offer | {"taken": board.words.pieces(found.in_the_way), "swap": swap is not None}


def _looks(board: Board, pieces: dict[int, Piece]) -> set[tuple[Any, ...]]:
    return {(board.words.pieces([index]), *piece[1:]) for index, piece in pieces.items()}


def _offer(board: Board, move: Move) -> dict[str, Any]:
    effect = move.effect
    return {
        "verdict": "must" if effect.broken else "wish" if effect.wishes > 0 else "free",
        "better": not effect.broken and effect.wishes < 0,
        "reasons": [reason._asdict() for reason in board.words.reasons(move)],
        "moves": _moves(move.changes),
    }


def _moves(changes: dict[int, Piece]) -> list[list[Any]]:
    return [[index, piece.start, piece.picks] for index, piece in changes.items()]
