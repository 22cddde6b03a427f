"""The paper's models, their Kalman filter, and their fitting by maximum likelihood.

Read ``models``, ``simulation``, ``kalman``, ``forms``, ``conventions`` and ``results``, in that order. The
book's page "Reading the code" leads from each equation to its function, and says what the other files do.
"""
