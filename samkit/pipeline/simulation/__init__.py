"""From a built SAM to stored results. ``simulate`` lists the models."""
