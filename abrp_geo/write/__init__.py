"""Plans, comparisons and studies as files and text."""
