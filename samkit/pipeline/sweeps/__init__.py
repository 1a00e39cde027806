"""Sweeps: one scenario of the standard model, solved for many elasticities and many SAMs.

``plan`` reads the project into plain values, ``work`` solves draws from those alone, ``chunks``
spreads the work over an executor and keeps checkpoints, and ``store`` writes the results.
"""
