"""Tests of weak-form efficiency that fit none of the five models.

Start with ``descriptive`` (Table 2) and ``rolling`` (Figures 1 to 5). ``scan`` tests a whole rolling plot at
once, and ``robust`` allows for volatility clustering. ``daily`` reduces daily returns to monthly sums, on
which ``evolution`` tests whether β moves.
"""
