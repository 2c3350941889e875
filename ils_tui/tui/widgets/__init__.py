"""The widgets, which draw and send messages, and compute no schedule."""
