"""Addresses that are not found, or not exactly."""
