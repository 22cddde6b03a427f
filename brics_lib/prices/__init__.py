"""Closing prices, and the returns between them.

``datasets`` loads the bundled markets; start there. ``returns`` turns anyone's closes into log returns,
and ``periods`` parses the start or end of a sample.
"""
