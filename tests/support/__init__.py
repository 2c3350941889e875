"""Independent references and drivers that the tests share."""
