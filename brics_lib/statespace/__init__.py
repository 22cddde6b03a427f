"""The paper's models, their Kalman filter, and their fitting by maximum likelihood.

To read, in this order: ``models`` (the equations), ``conventions`` (how the filter starts), ``simulation``,
``kalman`` (Appendix A in plain NumPy) and ``forms`` (Appendices B and C).

To be fast: ``estimation`` asks ``search`` for the highest peak of a ``likelihood``, and returns ``results``.
The search takes its points from ``starts``, and ``climbing`` moves them uphill by the steps of ``newton``.
The compiled ``kernel`` gives one likelihood with its gradient and paths, and ``lanes`` gives many at once.
"""
