"""Who may see and do what. Pages, callbacks and routes reach what is stored only through here."""
