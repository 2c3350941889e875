"""Prints a pin for the lowest version that the installed ils-tui allows of each thing it needs.

The arguments are the extras to include.
"""

import sys
from importlib.metadata import requires

from packaging.requirements import Requirement

for requirement in map(Requirement, requires("ils-tui")):
    marker = requirement.marker
    if marker is None or any(marker.evaluate({"extra": extra}) for extra in ["", *sys.argv[1:]]):
        floors = [bound.version for bound in requirement.specifier if bound.operator == ">="]
        if len(floors) != 1:
            sys.exit(f"{requirement} needs one >= bound, naming a release that exists")
        print(f"{requirement.name}=={floors[0]}")
