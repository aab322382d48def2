// The protections of one chip, and which of them holds which FET off.
//
// The inputs come from packguard_front_end. The outputs are decoded with no further register,
// since the CW1274's short-circuit limit leaves room for only two.

`default_nettype none

module packguard_core #(
    parameter int ClockHz = 50_000,
    parameter int Options = packguard_pkg::Cw1274,
    parameter int Cells   = 7
) (
    input wire clk_i,
    input wire rst_ni,
    input wire packguard_trim_t trim_i,

    input wire packguard_sense_t sense_i,
    input wire packguard_vm_t vm_i,
    input wire [Cells-1:0] above_vbal_i,
    input wire wire_open_i,
    input wire co_off_i,
    input wire do_off_i,
    input wire power_up_i,

    output wire co_on_o,
    output wire do_on_o,
    output wire [Cells-1:0] bal_o,
    output wire rest_o
);

  localparam bit ChargerDetection = |(Options & packguard_pkg::ChargerDetection);
  localparam bit LoadLock = |(Options & packguard_pkg::LoadLock);
  localparam bit BothFetsOff = |(Options & packguard_pkg::BothFetsOff);
  localparam bit LowVoltageAsOpenWire = |(Options & packguard_pkg::LowVoltageAsOpenWire);
  localparam bit ElectronicLock = |(Options & packguard_pkg::ElectronicLock);
  localparam bit ZeroVoltCharging = |(Options & packguard_pkg::ZeroVoltCharging);

  // The longest delay, in clocks, must fit a 32-bit trim field.
  if (ClockHz < 1_000 || ClockHz > 50_000_000) begin : g_bad_clock
    packguard_error_ClockHz_must_be_1_kHz_to_50_MHz u_error ();
  end

  wire [7:0] rest;
  assign rest_o = &rest;

  // ---- Control pins

  wire co_off, do_off, do_off_next;

  if (ElectronicLock) begin : g_filter
    packguard_control_filter #(.ClockHz(ClockHz)) u_filter (
        .clk_i, .rst_ni, .trim_i, .sense_i, .power_up_i, .cctl_i(co_off_i), .dctl_i(do_off_i),
        .co_off_o(co_off), .do_off_o(do_off), .do_off_next_o(do_off_next), .rest_o(rest[0])
    );
  end else begin : g_no_filter
    assign co_off = co_off_i;
    assign do_off = do_off_i;
    assign do_off_next = do_off_i;
    assign rest[0] = 1'b1;
  end

  wire load_gone = vm_i.below_vld || (ElectronicLock && do_off);
  wire load_gone_next = vm_i.below_vld || (ElectronicLock && do_off_next);

  // ---- Protections

  wire overcharge, overdischarge, asleep, asleep_next;
  wire overcurrent, charge_overcurrent, discharging;
  wire charge_temperature, discharge_temperature, open_wire, low_voltage;

  packguard_overcharge #(.ClockHz(ClockHz), .Options(Options)) u_overcharge (
      .clk_i, .rst_ni, .trim_i, .sense_i, .vm_i,
      .overcharge_o(overcharge), .rest_o(rest[1])
  );

  packguard_overdischarge #(.ClockHz(ClockHz), .Options(Options)) u_overdischarge (
      .clk_i, .rst_ni, .trim_i, .sense_i, .vm_i, .power_up_i,
      .load_gone_i(load_gone), .load_gone_next_i(load_gone_next),
      .overdischarge_o(overdischarge), .asleep_o(asleep), .asleep_next_o(asleep_next),
      .rest_o(rest[2])
  );

  packguard_current #(.ClockHz(ClockHz), .Options(Options)) u_current (
      .clk_i, .rst_ni, .trim_i, .sense_i, .vm_i, .asleep_i(asleep), .asleep_next_i(asleep_next),
      .load_gone_i(load_gone), .load_gone_next_i(load_gone_next),
      .overcurrent_o(overcurrent), .charge_overcurrent_o(charge_overcurrent),
      .discharging_o(discharging), .rest_o(rest[3])
  );

  packguard_temperature #(.ClockHz(ClockHz), .Options(Options)) u_temperature (
      .clk_i, .rst_ni, .trim_i, .sense_i, .load_gone_i(load_gone),
      .charge_temperature_o(charge_temperature), .discharge_temperature_o(discharge_temperature),
      .rest_o(rest[4])
  );

  packguard_dead_cell #(.ClockHz(ClockHz), .Options(Options)) u_dead_cell (
      .clk_i, .rst_ni, .trim_i, .sense_i, .power_up_i, .wire_open_i, .load_gone_i(load_gone),
      .open_wire_o(open_wire), .low_voltage_o(low_voltage), .rest_o(rest[5])
  );

  wire open_wire_state = open_wire || (LowVoltageAsOpenWire && low_voltage);

  // ---- Discharge FET

  wire discharge_fault = overdischarge || overcurrent || open_wire_state ||
                         discharge_temperature || (BothFetsOff && charge_overcurrent);
  wire locked;

  if (LoadLock) begin : g_lock
    wire locking_fault = overdischarge || overcurrent || open_wire_state ||
                         (trim_i.temperature_load_lock && discharge_temperature);

    packguard_load_lock #(.ClockHz(ClockHz), .Options(Options)) u_lock (
        .clk_i, .rst_ni, .trim_i, .sense_i, .vm_i, .power_up_i,
        .locking_fault_i(locking_fault), .discharge_fault_i(discharge_fault), .do_off_i(do_off),
        .locked_o(locked), .rest_o(rest[6])
    );
  end else begin : g_no_lock
    assign locked  = 1'b0;
    assign rest[6] = 1'b1;
  end

  assign do_on_o = sense_i.powered && !discharge_fault && !locked && !do_off;

  // ---- Charge FET

  // Discharge current overrides these two, to keep it out of the charge FET's body diode.
  wire charge_fault = ((overcharge || charge_temperature) && !discharging) ||
                      charge_overcurrent || open_wire || low_voltage ||
                      (BothFetsOff && discharge_temperature);
  wire awaiting_charger = ChargerDetection && asleep && !vm_i.charger_present;

  assign co_on_o = sense_i.powered ? !charge_fault && !awaiting_charger && !co_off
                                   : ZeroVoltCharging && sense_i.above_v0v;

  // ---- Balancing

  packguard_balancer #(.ClockHz(ClockHz), .Cells(Cells)) u_balancer (
      .clk_i, .rst_ni, .trim_i, .sense_i, .above_vbal_i,
      .blocked_i(open_wire_state || discharge_temperature || asleep),
      .bal_o, .rest_o(rest[7])
  );

endmodule

`default_nettype wire
