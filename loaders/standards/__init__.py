"""The field's standard formats, which need a reader of their own in place of a profile."""
