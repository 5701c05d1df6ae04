"""What each kind of grid is called."""

from django.utils.translation import gettext_lazy, pgettext_lazy

from school.grids.tiles import View

ONE = {
    View.CLASS: gettext_lazy("Class"),
    View.GROUP: gettext_lazy("Group"),
    View.TEACHER: gettext_lazy("Teacher"),
    View.ROOM: gettext_lazy("Room"),
    View.EQUIPMENT: gettext_lazy("Equipment"),
}
PLURALS = {
    View.CLASS: gettext_lazy("Classes"),
    View.GROUP: gettext_lazy("Groups"),
    View.TEACHER: gettext_lazy("Teachers"),
    View.ROOM: gettext_lazy("Rooms"),
    View.EQUIPMENT: gettext_lazy("Equipment"),
}
ALL = {
    View.CLASS: pgettext_lazy("grids", "All classes"),
    View.GROUP: pgettext_lazy("grids", "All groups"),
    View.TEACHER: pgettext_lazy("grids", "All teachers"),
    View.ROOM: pgettext_lazy("grids", "All rooms"),
    View.EQUIPMENT: pgettext_lazy("grids", "All equipment"),
}
PRINT_ALL = {
    View.CLASS: gettext_lazy("Print all classes"),
    View.GROUP: gettext_lazy("Print all groups"),
    View.TEACHER: gettext_lazy("Print all teachers"),
    View.ROOM: gettext_lazy("Print all rooms"),
    View.EQUIPMENT: gettext_lazy("Print all equipment"),
}
WITHOUT = {
    View.CLASS: pgettext_lazy("grids", "No class"),
    View.TEACHER: pgettext_lazy("grids", "No teacher"),
    View.ROOM: pgettext_lazy("grids", "No room"),
    View.EQUIPMENT: pgettext_lazy("grids", "No equipment"),
}
