// Bare wires for a stand-in: the test drives what a design would, and reads what the chip drives.

`timescale 1ns / 1ps

module board (
    input wire rst_n, dctl, cctl_n, co, dsg_n,
    input wire [9:0] bleed,
    input wire signed [15:0] sense
);
endmodule
