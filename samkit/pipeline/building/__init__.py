"""From a project's sources to its SAM. ``stages`` has the order."""
