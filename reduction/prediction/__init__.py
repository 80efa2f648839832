"""What a tube will do, from a published correlation or from a refit."""
