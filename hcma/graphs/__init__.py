"""Reading and generating graphs."""
