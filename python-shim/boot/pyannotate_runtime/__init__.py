"""Stands in for pyannotate's runtime under `annotate run`, so that its drivers work unchanged."""
