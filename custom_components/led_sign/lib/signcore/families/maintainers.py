"""Each family's maintainer, apart from `FAMILIES` so that a running bridge need not load them."""

from ..maintenance.maintainer import Maintainer

MAINTAINERS: dict[str, type[Maintainer]] = {}
