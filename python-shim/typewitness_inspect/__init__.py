"""Describes an extension module for `annotate stub`. Runs in a process of its own."""
