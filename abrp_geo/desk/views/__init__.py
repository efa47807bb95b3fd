"""The JSON that the page is sent. Start at `overview`."""
