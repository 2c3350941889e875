"""Results as text, JSON, CSV and SVG, and the sentences that explain them."""
