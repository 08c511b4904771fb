"""The parts that the commands are built from."""
