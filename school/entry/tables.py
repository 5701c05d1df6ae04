"""The tables that are entered row by row, with every phrase that names one."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from school.entry import row_forms
from school.entry.course_forms import CourseForm


class Table(NamedTuple):
    name: str
    form: type[row_forms.RowForm]
    menu: str  # the link of the navigation that it belongs to
    title: Any
    new: Any
    add: Any
    none_yet: Any
    search: Any
    add_several: Any = ""
    common_rules: Any = ""

    @property
    def new_route(self) -> str:
        return f"new_{self.name}"

    @property
    def several_route(self) -> str:
        return "" if self.name in ("groups", "courses") else f"several_{self.name}"

    def counted(self, count: int) -> str:
        return {
            "subjects": ngettext("{count} subject", "{count} subjects", count),
            "teachers": ngettext("{count} teacher", "{count} teachers", count),
            "classes": ngettext("{count} class", "{count} classes", count),
            "groups": ngettext("{count} group", "{count} groups", count),
            "rooms": ngettext("{count} room", "{count} rooms", count),
            "equipment": ngettext(
                "{count} piece of equipment", "{count} pieces of equipment", count
            ),
            "courses": ngettext("{count} course", "{count} courses", count),
        }[self.name].format(count=count)


LISTS = (
    Table(
        "subjects",
        row_forms.SubjectForm,
        "subjects",
        _("Subjects"),
        _("New subject"),
        _("Add a subject"),
        _("No subjects yet"),
        _("Search subjects"),
        _("Add subjects"),
    ),
    Table(
        "teachers",
        row_forms.TeacherForm,
        "teachers",
        _("Teachers"),
        _("New teacher"),
        _("Add a teacher"),
        _("No teachers yet"),
        _("Search teachers"),
        _("Add teachers"),
        _("Rules for all teachers"),
    ),
    Table(
        "classes",
        row_forms.ClassForm,
        "classes",
        _("Classes"),
        _("New class"),
        _("Add a class"),
        _("No classes yet"),
        _("Search classes"),
        _("Add classes"),
        _("Rules for all classes"),
    ),
    Table(
        "groups",
        row_forms.GroupForm,
        "classes",
        _("Groups"),
        _("New group"),
        _("Add a joined group"),
        _("No groups yet"),
        _("Search groups"),
    ),
    Table(
        "rooms",
        row_forms.RoomForm,
        "rooms",
        _("Rooms"),
        _("New room"),
        _("Add a room"),
        _("No rooms yet"),
        _("Search rooms"),
        _("Add rooms"),
    ),
    Table(
        "equipment",
        row_forms.EquipmentForm,
        "rooms",
        _("Equipment"),
        _("New piece of equipment"),
        _("Add equipment"),
        _("No equipment yet"),
        _("Search equipment"),
        _("Add equipment"),
    ),
    Table(
        "courses",
        CourseForm,
        "courses",
        _("Courses"),
        _("New course"),
        _("Add a course"),
        _("No courses yet"),
        _("Search courses"),
        common_rules=_("Rules for all courses"),
    ),
)
BY_NAME = {table.name: table for table in LISTS}
