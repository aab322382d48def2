"""What runs inside the simulator: pin driver, pin monitor, the bench and its pyuvm form."""
