import polib
import pytest

from solver.language import compiled_file
from translations import catalogues, extracting, unmarked
from translations.catalogues import TRANSLATED
from translations.extracting import AREAS, Message

REMEDY = "see docs/languages.md, and run: python -m translations"


@pytest.mark.parametrize("area", AREAS)
@pytest.mark.parametrize("code", TRANSLATED)
def test_a_catalogue_lists_exactly_the_texts_of_its_area(code, area):
    listed = {catalogues.message_of(entry) for entry in catalogues.read(code, area)}
    assert listed == set(extracting.messages_of(area)), REMEDY


@pytest.mark.parametrize("code", TRANSLATED)
def test_every_text_has_one_sound_translation(code):
    assert list(catalogues.faults(code)) == []


@pytest.mark.parametrize("code", TRANSLATED)
def test_the_compiled_file_matches_the_catalogues(code):
    is_current = compiled_file(code).read_bytes() == catalogues.compiled(code)
    assert is_current, REMEDY


def test_czech_says_that_a_model_translated_it():
    for area in AREAS:
        assert "Last-Translator: A language model" in catalogues.path_of("cs", area).read_text(
            "utf-8"
        )


def test_no_text_is_left_unmarked():
    assert list(unmarked.unmarked(AREAS)) == []


def plural(*forms):
    return {"msgid_plural": "{count} days of {name}", "msgstr_plural": dict(enumerate(forms))}


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"msgstr": "{name}: {count} den"}, ""),
        ({"msgstr": ""}, "not translated"),
        ({"msgstr": "{name}: {count} den", "flags": ["fuzzy"]}, "fuzzy"),
        ({"msgstr": "{name}: den"}, "placeholders differ"),
        ({"msgstr": "{name}: {count} {den}"}, "placeholders differ"),
        ({"msgstr": "{name}: {count} den}"}, "a brace or a per cent sign stands alone"),
        (plural("{name}: den", "{name}: {count} dny", "{name}: {count} dní"), ""),
        (
            plural("{count} den", "{name}: {count} dny", "{name}: {count} dní"),
            "placeholders differ",
        ),
        (plural("{name}: den", "{name}: dny", "{name}: {count} dní"), "placeholders differ"),
        (plural("{name}: den", "{name}: {count} dny"), "needs 3 plural forms"),
        (plural("{name}: den", "", "{name}: {count} dní"), "not translated"),
    ],
)
def test_a_faulty_translation_is_found(fields, fault):
    entry = polib.POEntry(msgid="{count} day of {name}", **fields)
    assert catalogues.fault_of("cs", entry) == fault


def test_updating_keeps_shares_and_drops_translations(monkeypatch, tmp_path):
    monkeypatch.setattr(catalogues, "ROOT", tmp_path)

    def update(area, *texts, **translations):
        monkeypatch.setattr(catalogues, "messages_of", lambda _: {Message(t): [] for t in texts})
        catalogues.update("cs", area)
        catalogue = polib.pofile(str(catalogues.path_of("cs", area)))
        for text, czech in translations.items():
            catalogue.find(text).msgstr = czech
        catalogue.save()
        return {entry.msgid: entry.msgstr for entry in catalogue}

    update("runs", "Save", "Stop", Save="Uložit", Stop="Zastavit")
    assert update("runs", "Save", "Open") == {"Save": "Uložit", "Open": ""}
    assert update("entry", "Save") == {"Save": "Uložit"}
    assert list(catalogues.faults("cs")) == [("runs", "not translated: 'Open'")]
    update("entry", "Save", Save="Zapsat")
    assert {area for area, fault in catalogues.faults("cs") if "two ways" in fault} == {
        "runs",
        "entry",
    }


def test_marked_texts_are_extracted_from_a_template():
    source = """{% translate "It's 5%" %} {% translate "May" context "month" %}
        {% include "x.html" with label=_("Save") %}
        {% blocktranslate trimmed count n=n %}One
        day{% plural %}{{ n }} "days"{% endblocktranslate %}"""
    assert list(extracting.in_template(source)) == [
        Message("It's 5%%"),
        Message("May", context="month"),
        Message("Save"),
        Message("One day", '%(n)s "days"'),
    ]
    assert list(unmarked.in_template(source)) == []


@pytest.mark.parametrize(
    "source",
    [
        "<p>{{ count }} lessons</p>",
        '<input aria-label="Find {{ what }}">',
        '{% include "x.html" with label="Save all" %}',
        '{{ name|default:"Nobody" }}',
        "{{ count|pluralize }}",
        "{% block title %}Rooms{% endblock %}",
    ],
)
def test_unmarked_text_in_a_template_is_found(source):
    assert len(list(unmarked.in_template(source))) == 1


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ('return f"{name} has no room."', 1),
        ('return f"{name} (deleted)"', 1),
        ('raise InputError("empty")', 1),
        ('messages.success(request, "Saved")', 1),
        ('return CharField(label="Name")', 1),
        ('return _(f"Delete {name}")', 1),
        ('pass\nTITLE = _("Rooms")', 1),
        ('return _("{name} has no room.").format(name=name)', 0),
        ('raise ValueError("This cannot ever happen.")', 0),
        ('return "Pinned in the editor"  # in English', 0),
        ('"""What this function does."""', 0),
    ],
)
def test_unmarked_text_in_python_is_found(line, found):
    assert len(list(unmarked.in_python(f"def view():\n    {line}"))) == found


def test_english_in_a_script_is_found():
    source = """// Says what is chosen.
        if (event.key === "Enter") say(`Chosen: ${count}`, "btn btn-primary", texts.chosen);"""
    assert list(unmarked.in_script(source)) == ["not from the server: 'Chosen: {}'"]
