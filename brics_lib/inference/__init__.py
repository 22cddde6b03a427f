"""Questions to put to a fitted model.

Start with ``diagnostics``: is only noise left? ``intervals`` asks how well a parameter is known,
``constancy`` whether β moves, ``forecasting`` whether it predicts, and ``particle`` what the Kalman
filter's approximation costs.
"""
