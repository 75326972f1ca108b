"""One loader for each source. Each has `load(request) -> Contents`."""
