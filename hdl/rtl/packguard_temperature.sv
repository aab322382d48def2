// The four temperature protections.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_temperature #(
    parameter int ClockHz = 50_000,
    parameter int Options = packguard_pkg::Cw1274
) (
    input wire clk_i,
    input wire rst_ni,
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    input wire packguard_sense_t sense_i,
    // verilator lint_on UNUSEDSIGNAL
    input wire load_gone_i,

    output wire charge_temperature_o,
    output wire discharge_temperature_o,
    output wire rest_o
);

  localparam int MediumMs = packguard_trim_pkg::MediumMs;
  localparam bit LoadLock = |(Options & packguard_pkg::LoadLock);

  wire unpowered = !sense_i.powered;
  wire [3:0] rest;
  wire charge_hot, charge_cold, discharge_hot, discharge_cold;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_charge_hot (
      .clk_i, .rst_ni,
      .set_i(sense_i.charge_hot), .set_delay_i(trim_i.tcot),
      .clear_i(sense_i.charge_hot_over), .clear_delay_i(trim_i.tcotr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(charge_hot), .next_o(), .rest_o(rest[0])
  );

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_charge_cold (
      .clk_i, .rst_ni,
      .set_i(sense_i.charge_cold), .set_delay_i(trim_i.tcut),
      .clear_i(sense_i.charge_cold_over), .clear_delay_i(trim_i.tcutr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(charge_cold), .next_o(), .rest_o(rest[1])
  );

  // Where there is no load lock to leave it to, the release itself waits for the load to go.
  wire may_release = LoadLock || !trim_i.temperature_load_lock || load_gone_i;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_discharge_hot (
      .clk_i, .rst_ni,
      .set_i(sense_i.discharge_hot), .set_delay_i(trim_i.tdot),
      .clear_i(sense_i.discharge_hot_over && may_release), .clear_delay_i(trim_i.tdotr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(discharge_hot), .next_o(), .rest_o(rest[2])
  );

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_discharge_cold (
      .clk_i, .rst_ni,
      .set_i(sense_i.discharge_cold), .set_delay_i(trim_i.tdut),
      .clear_i(sense_i.discharge_cold_over && may_release), .clear_delay_i(trim_i.tdutr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(1'b0),
      .on_o(discharge_cold), .next_o(), .rest_o(rest[3])
  );

  assign charge_temperature_o = charge_hot || charge_cold;
  assign discharge_temperature_o = discharge_hot || discharge_cold;
  assign rest_o = &rest;

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
