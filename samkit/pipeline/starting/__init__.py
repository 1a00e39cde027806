"""Starting a project: from the template, a bundled one, a SAM, or supply and use tables."""
