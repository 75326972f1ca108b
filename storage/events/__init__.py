"""Everything that can happen, one module for each subject."""
