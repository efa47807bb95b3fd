"""Bus evacuation plans that minimise how long people take to arrive."""
