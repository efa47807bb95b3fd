"""Every source of roads becomes the same `Extract`, so the same rules apply to all."""
