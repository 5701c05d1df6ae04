"""What the editor's script says. It fills in the {placeholders} itself."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext


def script_texts() -> dict[str, str]:
    return {
        "noAnswer": _(
            "Chalkline did not answer, so the change may not have been saved. "
            "Reload the page to see the draft as it is."
        ),
        "pin": _("Pin"),
        "unpin": _("Unpin"),
        "pinNamed": _("Pin {name}"),
        "unpinNamed": _("Unpin {name}"),
        "pinDay": _("Pin {day} for the whole school"),
        "undo": _("Undo: {change}"),
        "redo": _("Redo: {change}"),
        # Tiles
        "parked": _("Parked"),
        "pinned": _("pinned"),
        "broken": _("breaks a must"),
        # Verdicts
        "alike": _("Changes nothing"),
        "better": _("Better for the wishes"),
        "freeSwap": _("Costs nothing"),
        "free": pgettext("a time for a lesson", "Free"),
        "wish": _("Costs wishes"),
        "must": _("Breaks a must"),
        # The draft's state
        "breaksMusts": _("Breaks musts"),
        "keepsMusts": _("Keeps every must"),
        "brokenMusts": _("Broken musts"),
        "see": _("See {name}"),
        "parkedElsewhere": _("Parked in other grids:"),
        # The lesson in the hand
        "isPinned": _("It is pinned: unpin it to move it."),
        "tied": _("It moves together with {lessons}."),
        "grids": _("Grids:"),
        "point": _("Point at a time to see what it would cost, and why."),
        "checking": _("Checking…"),
        "here": _("It is here now."),
        "shut": _(
            "It cannot start here: it would not fit into the day, "
            "or it belongs to another day or week."
        ),
        "swapWith": _("Swap with {lessons}"),
        "ifSwapped": _("If swapped with {lessons}"),
        "dropForChain": _("Drop it here to look for a chain of moves."),
        "ways": _("Ways to {time}"),
        "looking": _("Looking for the shortest chains of moves…"),
        "otherTime": _("Choose another time"),
        "apply": _("Apply"),
        "now": _("{name} (now)"),
        "change": pgettext("button", "Change"),
    }
