"""Prints what Home Assistant needs, beyond its wheel, to load the integration; with --live, to run whole.

Run it with that installation's Python.
"""

import json
import sys
from pathlib import Path

import homeassistant
from homeassistant import bootstrap
from homeassistant.const import BASE_PLATFORMS

COMPONENTS = Path(homeassistant.__file__).parent / "components"
OURS = Path(__file__).parents[2] / "custom_components/led_sign/manifest.json"


def requirements(domains):
    waiting = [OURS, *manifests(domains)]
    seen = set()
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            manifest = json.loads(path.read_text())
            yield from manifest.get("requirements", ())
            waiting += manifests([*manifest.get("dependencies", ()), *manifest.get("after_dependencies", ())])


def manifests(domains):
    return [COMPONENTS / domain / "manifest.json" for domain in domains]


if __name__ == "__main__":
    also = {"frontend", *bootstrap.DEFAULT_INTEGRATIONS, *BASE_PLATFORMS} if "--live" in sys.argv else ()
    print("\n".join(sorted(set(requirements(also)))))
