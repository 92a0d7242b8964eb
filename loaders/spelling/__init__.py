"""How people write words, numbers, dates and units. Every stage of a load reads text through these."""
