"""Calibrations, forecasts and studies."""
