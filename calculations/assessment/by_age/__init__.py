"""The age structure: biology and selectivity at age, fitted to the ages of the surveys and of the catch."""
