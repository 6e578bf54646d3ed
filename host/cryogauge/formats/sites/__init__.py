"""Site folders, which models are fitted on and run for."""
