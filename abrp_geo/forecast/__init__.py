"""β, forecasts and what-if studies."""
