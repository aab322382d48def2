// Rest is a fixed point, and nothing else is: this is what lets a bench stop the clock.

`default_nettype none

module packguard_rest_checks #(
    parameter int Width = 1
) (
    input wire clk_i,
    input wire rst_ni,
    input wire rest_i,
    input wire [Width-1:0] state_i  // every flip-flop that Yosys finds in the design
);

  logic clocked_q, rested_q;
  logic [Width-1:0] state_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) clocked_q <= 1'b0;
    else clocked_q <= 1'b1;
  end

  always_ff @(posedge clk_i) begin
    rested_q <= rest_i;
    state_q  <= state_i;
  end

  always_comb begin
    if (clocked_q && rested_q) rest_is_a_fixed_point : assert (state_i == state_q);
    if (clocked_q && !rested_q) no_rest_is_missed : assert (state_i != state_q);
  end

endmodule

`default_nettype wire
