"""Where events come from: `monitoring` and `hooks` each have a `Backend` with the same methods."""
