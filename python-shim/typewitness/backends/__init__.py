"""Where events come from: each module here has a `Backend` with `start`, `stop` and `rearm`."""
