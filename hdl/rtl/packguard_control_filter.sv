// The debouncing of CCTL and DCTL. Each filter starts at its pin's level.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_control_filter #(
    parameter int ClockHz = 50_000
) (
    input wire clk_i,
    input wire rst_ni,
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    input wire packguard_sense_t sense_i,
    // verilator lint_on UNUSEDSIGNAL
    input wire power_up_i,
    input wire cctl_i,
    input wire dctl_i,

    output wire co_off_o,
    output wire do_off_o,
    output wire do_off_next_o,
    output wire rest_o
);

  localparam int ShortMs = packguard_trim_pkg::ShortMs;

  wire unpowered = !sense_i.powered;
  wire [1:0] rest;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_cctl (
      .clk_i, .rst_ni,
      .set_i(cctl_i), .set_delay_i(trim_i.tcctl),
      .clear_i(!cctl_i), .clear_delay_i(trim_i.tcctl),
      .set_now_i(power_up_i && cctl_i), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(co_off_o), .next_o(), .rest_o(rest[0])
  );

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_dctl (
      .clk_i, .rst_ni,
      .set_i(dctl_i), .set_delay_i(trim_i.tdctl),
      .clear_i(!dctl_i), .clear_delay_i(trim_i.tdctl),
      .set_now_i(power_up_i && dctl_i), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(do_off_o), .next_o(do_off_next_o), .rest_o(rest[1])
  );

  assign rest_o = &rest;

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
