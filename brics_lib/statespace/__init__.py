"""The paper's models, their Kalman filter, and their fitting by maximum likelihood.

To read, in this order: ``models`` (the equations), ``conventions`` (how the filter starts), ``simulation``,
``kalman`` (Appendix A in plain NumPy) and ``forms`` (Appendices B and C).

To be fast: ``estimation`` asks ``search`` for starts and ``climbing`` for maxima of a ``likelihood``, which
the compiled ``kernel`` computes, and returns ``results``.
"""
