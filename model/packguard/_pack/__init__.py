"""The battery pack round a chip: its outputs switch the currents that make its inputs."""
