"""Serving the app to other people: settings, the guards round every request, and signing in."""
