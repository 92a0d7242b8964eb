"""Running, storing, refreshing and tracing calculations. It imports none of the science."""
