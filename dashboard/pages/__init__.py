"""One module for each page. Each declares itself with `ui.page`, and the app finds it."""
