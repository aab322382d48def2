// Open wire and low voltage: the two ways in which a cell can read as missing.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_dead_cell #(
    parameter int ClockHz = 50_000,
    parameter int Options = packguard_pkg::Cw1274
) (
    input wire clk_i,
    input wire rst_ni,
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    input wire packguard_sense_t sense_i,
    input wire power_up_i,
    // verilator lint_on UNUSEDSIGNAL
    input wire wire_open_i,
    input wire load_gone_i,

    output wire open_wire_o,
    output wire low_voltage_o,
    output wire rest_o
);

  localparam int ShortMs = packguard_trim_pkg::ShortMs;
  localparam int MediumMs = packguard_trim_pkg::MediumMs;
  localparam bit LoadLock = |(Options & packguard_pkg::LoadLock);
  localparam bit LowVoltage = |(Options & packguard_pkg::LowVoltage);

  wire unpowered = !sense_i.powered;
  wire [1:0] rest;

  // A cell below VOW cannot be told from an open wire.
  wire broken = wire_open_i || sense_i.any_below_vow;
  wire mended = !broken && (LoadLock || load_gone_i);

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_open_wire (
      .clk_i, .rst_ni,
      .set_i(broken), .set_delay_i(trim_i.tow),
      .clear_i(mended), .clear_delay_i(trim_i.towr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(open_wire_o), .next_o(), .rest_o(rest[0])
  );

  if (LowVoltage) begin : g_low_voltage
    wire starts_dead = power_up_i && sense_i.any_below_vlv;

    packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_low_voltage (
        .clk_i, .rst_ni,
        .set_i(sense_i.any_below_vlv), .set_delay_i(trim_i.tlv),
        .clear_i(sense_i.all_above_vlv), .clear_delay_i(trim_i.tlvr),
        .set_now_i(starts_dead), .clear_now_i(unpowered), .restart_i(1'b0),
        .on_o(low_voltage_o), .next_o(), .rest_o(rest[1])
    );
  end else begin : g_no_low_voltage
    assign low_voltage_o = 1'b0;
    assign rest[1] = 1'b1;
  end

  assign rest_o = &rest;

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
