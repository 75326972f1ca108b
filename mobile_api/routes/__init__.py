"""The handlers of the route table, each beside its request and response models."""
