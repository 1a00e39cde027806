"""The report: ``sections`` turn the warehouse into ``blocks``; ``html`` and ``files`` write them."""
