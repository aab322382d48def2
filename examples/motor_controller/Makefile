# cocotb's ordinary flow: `make`, or `make SIM=verilator`.
SIM ?= icarus
VERILOG_SOURCES = $(CURDIR)/motor.sv
COCOTB_TOPLEVEL = motor
COCOTB_TEST_MODULES ?= test_motor

include ../simulator.mk
