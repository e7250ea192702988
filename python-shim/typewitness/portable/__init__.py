"""What every supported Python shares, 2.7 included: the settings, which files are recorded, and
the journal's format. Hence the type comments, and no f-strings."""
