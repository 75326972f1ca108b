"""From the route table to HTTP: dispatch, validation, errors, headers and files."""
