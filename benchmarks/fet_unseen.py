"""Makes a corpus of real schools on which the search was never tuned.

    python benchmarks/fet_unseen.py FOLDER
    python benchmarks/fet.py --corpus FOLDER --results FOLDER

They are FET's examples for its other modes, put into the official mode. Rules of a type that the
official examples never use are left out. One file is taken from each folder of examples, since
a folder's files are mostly versions of one school.
"""

from argparse import ArgumentParser
from pathlib import Path

from fet_corpus import EXAMPLES, corpus
from lxml import etree

RULES = "/fet/Time_Constraints_List/* | /fet/Space_Constraints_List/*"


def main() -> None:
    parser = ArgumentParser(description="Make a corpus from FET's examples for other modes.")
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder / "FET-6-official"
    folder.mkdir(parents=True, exist_ok=True)
    official = set(corpus(EXAMPLES).values())
    known = {rule.tag for path in official for rule in etree.parse(path).xpath(RULES)}
    others = sorted(set(EXAMPLES.resolve().glob("**/*.fet")) - official)
    for number, path in enumerate({path.parent: path for path in others}.values(), start=1):
        tree = etree.parse(path)
        root = tree.getroot()
        root.set("version", root.get("version", "").partition("-")[0])
        unknown = [rule for rule in tree.xpath(RULES) if rule.tag not in known]
        for element in [*unknown, *root.findall("Mode")]:
            element.getparent().remove(element)
        tree.write(folder / f"{number:02}-{path.name}", encoding="utf-8", xml_declaration=True)


if __name__ == "__main__":
    main()
