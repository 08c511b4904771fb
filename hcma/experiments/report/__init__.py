"""Tables and pages about graphs and stored results."""
