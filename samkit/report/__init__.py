"""The report: ``sections`` make ``blocks`` of the warehouse; ``html`` and ``files`` write them."""
