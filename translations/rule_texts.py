"""The texts of the rules. They are data, so they are read from the definitions themselves."""

from collections.abc import Iterator

from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Definition, Param, Topic, Type
from solver.catalogue.sentences import NAMING, unit_texts

Text = tuple[str, str, str | None]  # with its plural and its context


def rule_texts() -> Iterator[Text]:
    yield from ((topic.value, "", None) for topic in Topic)
    for definition in DEFINITIONS.values():
        for text in (definition.title, definition.sentence, definition.help):
            yield text, "", None
        for param in definition.params:
            yield from (texts for texts in _of_param(definition, param) if texts[0])


def _of_param(definition: Definition, param: Param) -> Iterator[Text]:
    yield from ((param.label, "", None), (param.help, "", None), (param.empty, "", param.label))
    for _key, words in param.choices:
        yield from ((words, "", None), (words, "", param.label))
    if param.type in NAMING:
        yield param.phrase, param.phrase, param.label
    elif param.phrase != "{}" or param.type is Type.FLAG:
        yield param.phrase, "", param.label
    if param.unit:
        yield *unit_texts(param.unit), definition.title
