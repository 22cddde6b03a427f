"""Closing prices, and the returns between them.

``datasets`` loads the bundled markets; start there. ``returns`` turns anyone's closes into log returns, with
``calendar`` to find the end of each period and ``doubts`` to note what looks wrong. ``faults`` searches
returns for what passes for predictability. ``periods`` parses the start or end of a sample.
"""
