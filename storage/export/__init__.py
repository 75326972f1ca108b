"""Recordings and scores in the formats that clinics and researchers use."""
