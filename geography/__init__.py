"""Where the land is, for maps and for checks of positions. This folder imports nothing else of Pilchard's."""
