"""The documentation site: what Sphinx reads, and how it is set up."""
