"""The SAT engine: CaDiCaL picks a 2-factor, and cuts rule out its subcycles."""
