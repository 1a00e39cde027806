"""A macroeconometric model linked to a household equation (Davoodi and Barati 2007).

``specification`` holds the equations, ``regression`` estimates them and ``dynamics`` solves them.
``spending`` estimates the household equation, and ``link`` turns paths into Gini coefficients.
"""

MODEL = "macromicro"

HOUSEHOLDS = "households"
"""The household equation's name among the macro ones."""

WEAK_F = 10
"""The usual rule of thumb: with a first-stage F statistic under this, instruments are weak."""

CONFIDENCE = 0.95
