"""A DSGE model of an open oil economy, and the real exchange rate's distance from equilibrium.

``baseline`` and ``oil_economy`` hold the equations, and ``calibration`` their steady state.
``cycles`` detrends the data, ``yearly`` turns the quarterly solution into years, ``estimation``
fits what no source gives, and ``misalignment`` splits the real rate by the shocks behind it.
"""
