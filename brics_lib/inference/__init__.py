"""Questions to put to a fitted model.

Start with ``diagnostics``: is only noise left? ``constancy`` asks whether β moves, ``forecasting`` whether it
predicts, and ``particle`` what the Kalman filter's approximation costs.
"""
