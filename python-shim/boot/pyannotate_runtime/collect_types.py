"""The same module as `typewitness.collect_types`."""

import sys

from typewitness import collect_types

sys.modules[__name__] = collect_types
