"""Checking and traversing what the public functions get."""
