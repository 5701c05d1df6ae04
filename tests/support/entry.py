"""An admin who fills in the real pages without a browser, and schools to try them on."""

import json
from dataclasses import replace

import lxml.html

from school.access import the_school
from school.bridge import Contents, create_year, to_school
from solver.catalogue import DEFINITIONS
from solver.catalogue.defaults import paper_rules
from solver.model.school import (
    Course,
    Day,
    Equipment,
    Group,
    Kind,
    Role,
    Room,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Week,
)
from tests.solver.formats.random_schools import Maker

SMALL = School(
    "Small school",
    Week((Day("Mon", 8), Day("Tue", 8), Day("Wed", 8))),
    subjects=(Subject("Maths"), Subject("Art"), Subject("Sport", rooms=("Gym",))),
    teachers=(
        Teacher("T1", subjects=("Maths",), tags=("part-time",)),
        Teacher("T2", subjects=("Art", "Sport")),
    ),
    classes=(SchoolClass("5A", home_room="R1", home_room_teacher="T1"), SchoolClass("5B")),
    groups=(
        Group("5A boys", "5A", "sex"),
        Group("5A girls", "5A", "sex"),
        Group("Team", members=("5A boys", "5B")),
    ),
    rooms=(Room("R1"), Room("Gym"), Room("Suite", sets=(("R1", "Gym"), ("Gym",)))),
    equipment=(Equipment("Laptops"),),
    courses=(
        Course("a", "Maths", ("5A",), (1, 1, 1), choose_teacher=True, choose_room=True),
        Course("b", "Maths", ("5B",), (2, 1), ("T1",), rooms=("R1",)),
        Course("c", "Sport", ("Team",), (1,), ("T2",), choose_room=True),
        Course(
            "d",
            "Art",
            ("5A girls",),
            (1,),
            ("T2",),
            roles=(Role("kit", Kind.EQUIPMENT, "Laptops"),),
        ),
    ),
    rules=paper_rules(),
)


def with_rules(*rules, school=SMALL):
    return replace(school, rules=rules)


class Page:
    def __init__(self, admin, response):
        assert response.status_code == 200
        self.admin, self.url = admin, response.wsgi_request.get_full_path()
        self.was_saved = bool(response.redirect_chain)
        self.html = lxml.html.fromstring(response.content.decode())
        for template in self.html.xpath("//template"):
            template.drop_tree()
        self.text = self.texts("//main")[0]

    def texts(self, xpath):
        return [" ".join(node.text_content().split()) for node in self.html.xpath(xpath)]

    def value(self, name):
        return self.html.xpath("//main//*[@name=$name]", name=name)[0].value

    def error_at(self, name):
        """The message that stands beside a field."""
        field = self.html.xpath("//main//*[@name=$name]", name=name)[0]
        cell = field.xpath("ancestor::*[self::td or starts-with(@id, 'div_')][1]")[0]
        return " ".join(" ".join(cell.xpath(".//*[@class='invalid-feedback']//text()")).split())

    def main_form(self):
        """The page's largest form, and what a browser would send for it."""
        forms = [f for f in self.html.xpath("//main//form") if f.method == "POST"]
        form, data = max(forms, key=lambda form: len(form.inputs)), {}
        for field in form.xpath(".//input[not(@value)][not(@type='checkbox')]"):
            field.set("value", "")
        for name, value in form.form_values():
            data.setdefault(name, []).append(value)
        return form, data

    def submit(self, **changes):
        """Choices are given by their labels."""
        form, data = self.main_form()
        for name, value in changes.items():
            data[name] = self._as_posted(form, name, value)
        url = form.action or self.url
        url = self.url.partition("?")[0] + url if url.startswith("?") else url
        return Page(self.admin, self.admin.client.post(url, data, follow=True))

    def confirm(self):
        return self.submit(confirm=self.html.xpath("//button[@name='confirm']/@value")[0])

    @staticmethod
    def _as_posted(form, name, value):
        field = next(iter(form.xpath(".//*[@name=$name]", name=name)), None)
        if isinstance(value, bool):
            return ["on"] * value
        if field is None or isinstance(value, Raw):
            return value
        if field.tag == "select":
            keys = {option.text: option.get("value") for option in field}
            return [keys.get(v, v) for v in (value if isinstance(value, list) else [value])]
        if options := field.getparent().get("data-options"):
            keys = {label: key for key, label in json.loads(options)}
            return json.dumps([keys.get(label, label) for label in value])
        return value


class Raw(str):
    """A value that is posted as it is."""


class Admin:
    def __init__(self, client):
        self.client = client

    def has(self, school):
        self.year = create_year(the_school(), school, "This year")
        return self

    @property
    def school(self):
        return to_school(self.year)

    def row(self, table, name):
        return next(row for row in getattr(Contents(self.year), table) if str(row) == name)

    def open(self, path, **query):
        url = path if path.startswith("/") else f"/years/{self.year.pk}/{path}"
        return Page(self, self.client.get(url, query or None, follow=True))

    def edit(self, table, name):
        return self.open(self.row(table, name).get_absolute_url())

    def delete(self, table, *names):
        return self.open(f"{table}/delete/", id=[self.row(table, name).pk for name in names])


class _Thorough(Maker):
    """With the names that are hard for a page, nested groups, and a rule of every kind."""

    pool = ("a", "A", " a", "a ", "a  b", "<b>&\"'", "=1+1", "Č, č", "二", "x" * 300, "two\nlines")

    def school(self):
        school = super().school()
        first, second = (item.name for item in school.classes[:2])
        groups = (
            Group("outer", members=("inner", second)),
            Group("left", first, "halves", size=9),
            Group("right", first, "halves"),
            Group("inner", members=("left",)),
        )
        return replace(school, groups=(*groups, *school.groups))

    def course(self, key):
        course = super().course(key)
        unlabelled = Role("", Kind.TEACHER, self.holder(Kind.TEACHER))
        return replace(course, roles=course.roles + self.maybe((unlabelled,), ()))

    def curriculum(self):
        return super().curriculum()[:3]

    def value(self, param):
        """A form cannot say an item twice."""
        value = super().value(param)
        repeats = param.type.is_list and len(set(value)) < len(value)
        return self.value(param) if repeats else value

    def rules(self):
        rules = map(self.rule, self.sample(sorted(DEFINITIONS), len(DEFINITIONS)))
        return tuple(
            replace(rule, active=self.random() < 0.7, weight=self.maybe(1000, rule.weight))
            for rule in rules
        )


def random_school(random):
    """A valid school that uses every field, with the names that imports bring."""
    return _Thorough(random.random()).school()
