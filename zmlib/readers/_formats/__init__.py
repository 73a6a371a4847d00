"""Graph formats, which say for themselves what their nodes and links are."""
