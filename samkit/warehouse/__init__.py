"""A project's DuckDB file: ``catalogue`` declares it, ``database`` fills it, ``store`` keeps it."""
