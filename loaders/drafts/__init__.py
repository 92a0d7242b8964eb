"""Help before a load: how a file would be read, a draft of its profile, and empty templates."""
