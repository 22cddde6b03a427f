"""Results for people to look at.

``plots`` draws the book's figures in the one ``style``, ``tables`` formats its tables, and ``labels`` names
things in both. Start with ``tables``. Only ``plots`` imports matplotlib.
"""
