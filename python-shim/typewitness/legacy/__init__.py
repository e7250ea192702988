"""Collection on Python 2.7 and 3.6 to 3.8. Nothing here is loaded by a newer Python.

It writes the same facts as the modern shim, less sent values and the local and module variables.
"""
