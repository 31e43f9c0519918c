"""What every layer of the app needs: errors, users and the files that ship with it."""
