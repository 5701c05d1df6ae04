"""Bring catalogues up to date with the source, compile them, and list what is left to do."""

import argparse
import sys

from translations import catalogues
from translations.extracting import AREAS
from translations.unmarked import unmarked


def main() -> int:
    parser = argparse.ArgumentParser("python -m translations", description=__doc__)
    parser.add_argument("area", nargs="?", choices=list(AREAS), help="by default, all")
    chosen = parser.parse_args().area
    areas = [chosen] if chosen else list(AREAS)
    left = list(unmarked(areas))
    for code in catalogues.TRANSLATED:
        for area in areas:
            catalogues.update(code, area)
        catalogues.compile_all(code)
        left += [f"{code}/{a}.po: {fault}" for a, fault in catalogues.faults(code) if a in areas]
    print("\n".join(left) or "All is translated and compiled.")
    return 1 if left else 0


if __name__ == "__main__":
    sys.exit(main())
