"""Model disaster demand from tropical cyclone tracks, and generate input data for a country."""
