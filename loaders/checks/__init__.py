"""The fourth stage of a load: values are checked against each other and against what is stored."""
