"""The first stage of a load: a file's bytes become a grid of cells."""
