"""The app and the command line, over the `estimation` package."""
