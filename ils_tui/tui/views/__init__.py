"""The views, one of which fills the screen at a time. `registry` lists them."""
