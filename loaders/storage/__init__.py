"""The last stage of a load: checked rows are written, together with their provenance."""
