"""The nested-CES model, as a complementarity problem.

``blocks`` describes any economy of sectors and consumers, ``forest`` prices its nests and
``economy`` solves it. From a SAM: ``trees`` reads the nests, ``production`` and ``institutions``
make the blocks, ``shocks`` changes them, and ``model`` ties these together with ``indicators``.
"""
