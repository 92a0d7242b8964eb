"""An assessment's inputs, written for other assessment programs."""
