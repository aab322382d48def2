// One protection and one FET: the fault cannot outlast its delay with the FET on, and the FET
// stays off while the protection is latched.

`default_nettype none

module packguard_fault_checks (
    input wire clk_i,
    input wire rst_ni,
    input wire powered_i,
    input wire fault_i,
    input wire [31:0] delay_i,
    input wire fet_on_i,
    input wire overridden_i,

    // The protection's own registers.
    input wire latched_i,
    input wire [31:0] count_i
);

  logic [31:0] exposed_q;  // clocks in a row with the fault there and the FET on

  wire conducting = powered_i && fet_on_i && !overridden_i;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) exposed_q <= 32'd0;
    else exposed_q <= fault_i && conducting ? exposed_q + 32'd1 : 32'd0;
  end

  always_comb begin
    if (exposed_q >= delay_i) turns_its_fet_off : assert (!conducting);
    if (latched_i) is_not_overridden : assert (!conducting);
    lemma_count : assert (latched_i || count_i > exposed_q);

    can_trip : cover (powered_i && exposed_q == delay_i && delay_i > 32'd1);
  end

endmodule

`default_nettype wire
