"""Running many scenarios: on what, in which processes, and with what results."""
