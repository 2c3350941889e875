"""Plug-in files: loading them here, or using them from a safe distance."""
