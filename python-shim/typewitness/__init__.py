"""Records the types that a program really uses. PYTEST_DONT_REWRITE"""
