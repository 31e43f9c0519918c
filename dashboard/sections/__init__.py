"""Results as sections of sentences, charts and tables, for pages and exports alike. Imports no Dash."""
