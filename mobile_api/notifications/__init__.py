"""Delivering alerts by Web Push and email."""
