"""Records who reads the annotations, or the source, of the project's functions and classes."""
