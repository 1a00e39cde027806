"""Recursive dynamics: the standard model solved period by period, with oil and a national fund.

After Saber Mahani, Zeinalzadeh, Jalaee and Zayanderoody (2023) and Hosoe, Gasawa and Hashimoto
(2010). docs/recursive-model.md has the equations.
"""
