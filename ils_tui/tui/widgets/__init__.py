"""Widgets draw and send messages; they compute no schedule."""
