"""Prints a pin for the lowest version that the installed ils-tui allows of each thing it needs.

The arguments are the extras to include.
"""

import sys
from importlib.metadata import requires

from packaging.requirements import Requirement


def is_needed(requirement, extras):
    if requirement.marker is None:
        return True
    return any(requirement.marker.evaluate({"extra": extra}) for extra in ["", *extras])


def lowest_version(requirement):
    versions = [bound.version for bound in requirement.specifier if bound.operator == ">="]
    if len(versions) != 1:
        sys.exit(f"{requirement} needs one >= bound, naming a release that exists")
    return versions[0]


def main():
    extras = sys.argv[1:]
    for text in requires("ils-tui"):
        requirement = Requirement(text)
        if is_needed(requirement, extras):
            print(f"{requirement.name}=={lowest_version(requirement)}")


if __name__ == "__main__":
    main()
