"""The second stage of a load: a grid of cells becomes named columns, by headers and profiles."""
