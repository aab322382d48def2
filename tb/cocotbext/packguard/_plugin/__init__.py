"""What users call from their own cocotb tests."""
