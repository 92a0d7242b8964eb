"""The length structure: growth, selectivity at length and parasites, fitted to length frequencies."""
