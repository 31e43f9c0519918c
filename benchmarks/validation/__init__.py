"""The papers' printed figures beside ours. Each paper is a module with `section`."""
