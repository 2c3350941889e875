"""The app's dealings with a real terminal: its input, its output, signals and hang-ups.

`driver` reads the bytes, `input_reader` cuts them into sequences, and `keys` names each key.
"""
