"""What the desk keeps in its folder. Start at `events`; `journal` writes them down."""
