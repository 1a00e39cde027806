"""Computable general equilibrium models: a SAM and elasticities in, equilibria out.

The standard model runs ``steps`` (a SAM in the model's form), ``ledger`` (its blocks),
``calibration``, ``closure`` and ``shocks``, ``equations``, then ``accounting`` and ``indicators``.
``standard`` ties them together.
"""
