// The properties of one chip, for any inputs and any trim that the counters can hold.
//
// Which protection holds which FET off is restated here from the datasheets, by family, and does
// not use the core's options. Faults are as the front end reports them.

`default_nettype none

module packguard_chip_proof #(
    parameter int Family  = 1274,
    parameter int ClockHz = 50_000
) (
    input wire clk_i,
    input wire rst_ni,
    input wire [159:0] vc,
    input wire [15:0] cs_i,
    input wire [15:0] vm_i,
    input wire [15:0] temp_i,
    input wire [10:0] open,
    input wire [1:0] sel,
    input wire [1:0] control
);

  localparam bit Cw1073 = Family == 1073;
  localparam bit Cw1104 = Family == 1104;
  localparam bit Cw1274 = Family == 1274;

  // Declares `state` and each register by name, and the function `holds`.
  `include "design.svh"

  (* anyconst *) logic [packguard_trim_pkg::TrimWidth-1:0] trim_i;
  wire packguard_trim_t trim = trim_i;

  initial assume (!rst_ni);
  always_comb assume (holds(trim_i));

  wire co_on, do_on, do_pwm, rest;
  wire [9:0] bal;

  case (Family)
    1073: begin : g_top
      cw1073 #(.ClockHz(ClockHz)) dut (
          .clk_i, .rst_ni, .trim_i, .cs_i, .vm_i, .temp_i, .open_i(open[7:0]),
          .vc1_i(vc[15:0]), .vc2_i(vc[31:16]), .vc3_i(vc[47:32]), .vc4_i(vc[63:48]),
          .vc5_i(vc[79:64]), .vc6_i(vc[95:80]), .vc7_i(vc[111:96]),
          .sel_i(sel[0]), .dctrl_i(control[0]),
          .co_oe_o(co_on), .do_o(do_on), .do_pwm_o(do_pwm), .bal_o(bal[6:0]), .rest_o(rest)
      );
      assign bal[9:7] = '0;
    end
    1104: begin : g_top
      cw1104 #(.ClockHz(ClockHz)) dut (
          .clk_i, .rst_ni, .trim_i, .cs_i, .vm_i, .temp_i, .open_i(open),
          .vc1_i(vc[15:0]), .vc2_i(vc[31:16]), .vc3_i(vc[47:32]), .vc4_i(vc[63:48]),
          .vc5_i(vc[79:64]), .vc6_i(vc[95:80]), .vc7_i(vc[111:96]), .vc8_i(vc[127:112]),
          .vc9_i(vc[143:128]), .vc10_i(vc[159:144]),
          .sel_i(sel), .cctl_i(control[0]), .dctl_i(control[1]),
          .co_o(co_on), .do_o(do_on), .bal_o(bal), .rest_o(rest)
      );
    end
    1274: begin : g_top
      cw1274 #(.ClockHz(ClockHz)) dut (
          .clk_i, .rst_ni, .trim_i, .cs_i, .vm_i, .temp_i, .open_i(open[7:0]),
          .vc1_i(vc[15:0]), .vc2_i(vc[31:16]), .vc3_i(vc[47:32]), .vc4_i(vc[63:48]),
          .vc5_i(vc[79:64]), .vc6_i(vc[95:80]), .vc7_i(vc[111:96]),
          .sel0_i(sel[0]), .sel1_i(sel[1]), .ctlc_i(control[0]), .ctld_i(control[1]),
          .co_o(co_on), .do_o(do_on), .cchg_oe_o(), .bal_o(bal[6:0]), .rest_o(rest)
      );
      assign bal[9:7] = '0;
    end
  endcase

  // Flattening joins these to the design's wires of the same name.
  (* hierconn *) wire [packguard_pkg::SenseWidth-1:0] \g_top.dut.sense ;
  (* hierconn *) wire [packguard_pkg::VmWidth-1:0] \g_top.dut.vm ;
  (* hierconn *) wire \g_top.dut.wire_open , \g_top.dut.power_up , \g_top.dut.u_core.do_off ;

  wire packguard_sense_t sense = \g_top.dut.sense ;
  wire packguard_vm_t vm = \g_top.dut.vm ;
  wire wire_open = \g_top.dut.wire_open ;
  wire power_up = \g_top.dut.power_up ;
  wire do_off = \g_top.dut.u_core.do_off ;
  wire powered_i = sense.powered;

  // ---- A fault held for its delay turns its FET off, and only discharge overrides that

  logic [31:0] discharged_q;  // clocks in a row with CS above VDCH, up to tDCH
  wire discharging = sense.cs_above_vdch && discharged_q == trim.tdch;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) discharged_q <= 32'd0;
    else if (!powered_i || !sense.cs_above_vdch) discharged_q <= 32'd0;
    else if (!discharging) discharged_q <= discharged_q + 32'd1;
  end

  always_comb begin
    lemma_discharge : assert (discharged_q == (discharging_on_q ? trim.tdch
                                                                : discharging_count_q - 32'd1));
    lemma_discharge_ends : assert (discharging_on_q || discharged_q < trim.tdch);
    discharge_can_override : cover (powered_i && overcharge_on_q && co_on);
  end

  packguard_fault_checks u_overcharge (
      .*, .fault_i(sense.any_above_voc), .delay_i(trim.toc),
      .fet_on_i(co_on), .overridden_i(discharging),
      .latched_i(overcharge_on_q), .count_i(32'(overcharge_count_q))
  );
  packguard_fault_checks u_charge_hot (
      .*, .fault_i(sense.charge_hot), .delay_i(trim.tcot),
      .fet_on_i(co_on), .overridden_i(discharging),
      .latched_i(charge_hot_on_q), .count_i(32'(charge_hot_count_q))
  );
  packguard_fault_checks u_charge_cold (
      .*, .fault_i(sense.charge_cold), .delay_i(trim.tcut),
      .fet_on_i(co_on), .overridden_i(discharging),
      .latched_i(charge_cold_on_q), .count_i(32'(charge_cold_count_q))
  );
  packguard_fault_checks u_overdischarge (
      .*, .fault_i(sense.any_below_vod), .delay_i(trim.tod),
      .fet_on_i(do_on), .overridden_i(1'b0),
      .latched_i(overdischarge_on_q), .count_i(32'(overdischarge_count_q))
  );
  packguard_fault_checks u_level1 (
      .*, .fault_i(sense.cs_above_vec1), .delay_i(trim.tec1),
      .fet_on_i(do_on), .overridden_i(1'b0),
      .latched_i(level1_on_q), .count_i(32'(level1_count_q))
  );
  packguard_fault_checks u_level2 (
      .*, .fault_i(sense.cs_above_vec2), .delay_i(trim.tec2),
      .fet_on_i(do_on), .overridden_i(1'b0),
      .latched_i(level2_on_q), .count_i(32'(level2_count_q))
  );
  packguard_fault_checks u_short_circuit (
      .*, .fault_i(sense.cs_above_vshr), .delay_i(trim.tshort),
      .fet_on_i(do_on), .overridden_i(1'b0),
      .latched_i(short_circuit_on_q), .count_i(32'(short_circuit_count_q))
  );
  packguard_fault_checks u_discharge_hot (
      .*, .fault_i(sense.discharge_hot), .delay_i(trim.tdot),
      .fet_on_i(do_on || (Cw1274 && co_on)), .overridden_i(1'b0),
      .latched_i(discharge_hot_on_q), .count_i(32'(discharge_hot_count_q))
  );
  packguard_fault_checks u_discharge_cold (
      .*, .fault_i(sense.discharge_cold), .delay_i(trim.tdut),
      .fet_on_i(do_on || (Cw1274 && co_on)), .overridden_i(1'b0),
      .latched_i(discharge_cold_on_q), .count_i(32'(discharge_cold_count_q))
  );
  packguard_fault_checks u_open_wire (
      .*, .fault_i(wire_open || sense.any_below_vow), .delay_i(trim.tow),
      .fet_on_i(co_on || do_on), .overridden_i(1'b0),
      .latched_i(open_wire_on_q), .count_i(32'(open_wire_count_q))
  );

  if (!Cw1073) begin : g_charger
    // Sleep, which only over-discharge leads to, stops the watch unless a charger is present.
    wire watched = vm.charger_present || !(overdischarge_on_q || power_up);

    packguard_fault_checks u_charge_overcurrent (
        .*, .fault_i(watched && sense.cs_below_vcoc), .delay_i(trim.tcoc),
        .fet_on_i(co_on || (Cw1274 && do_on)), .overridden_i(1'b0),
        .latched_i(charge_overcurrent_on_q), .count_i(32'(charge_overcurrent_count_q))
    );
    packguard_fault_checks u_low_voltage (
        .*, .fault_i(sense.any_below_vlv), .delay_i(trim.tlv),
        .fet_on_i(co_on || (Cw1104 && do_on)), .overridden_i(1'b0),
        .latched_i(low_voltage_on_q), .count_i(32'(low_voltage_count_q))
    );
  end

  // ---- DO never returns while locked

  if (!Cw1073) begin : g_lock
    wire temperature = discharge_hot_on_q || discharge_cold_on_q;
    wire locking = overdischarge_on_q || level1_on_q || level2_on_q || short_circuit_on_q ||
                   open_wire_on_q || (temperature && trim.temperature_load_lock) ||
                   (Cw1104 ? low_voltage_on_q : do_off);
    wire unloaded = vm.below_vld && !locking;
    wire freed = Cw1104 && do_off && !locking;

    logic owed_q;  // the load has yet to be gone for tLLR
    logic [31:0] unloaded_q;
    wire owed = powered_i && !freed && (owed_q || locking || (Cw1104 && power_up));

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        owed_q <= 1'b0;
        unloaded_q <= 32'd0;
      end else begin
        owed_q <= owed && !(unloaded && unloaded_q + 32'd1 >= trim.tllr);
        unloaded_q <= owed && unloaded ? unloaded_q + 32'd1 : 32'd0;
      end
    end

    always_comb begin
      if (owed) do_stays_off_while_locked : assert (!do_on);
      if (owed_q) lemma_lock : assert (lock_on_q && lock_count_q - 32'd1 <= unloaded_q);
      lemma_unloaded : assert (unloaded_q <= trim.tllr - 32'(owed_q));
      lock_can_outlast_its_fault : cover (owed && !locking && !vm.below_vld);
      do_can_return : cover (do_on && unloaded_q > 32'd1);
    end
  end

  // ---- Pins

  if (Cw1073) begin : g_pwm
    always_comb begin
      pwm_never_exceeds_do : assert (do_on || !do_pwm);
      pwm_can_be_high : cover (do_pwm);
      pwm_can_be_low : cover (do_on && !do_pwm);
    end
  end

  wire odd_bleeds = |(bal & 10'h155);
  wire even_bleeds = |(bal & 10'h2aa);

  always_comb begin
    odd_and_even_never_bleed_together : assert (!(odd_bleeds && even_bleeds));
    if (!rst_ni) all_is_off_in_reset : assert (!co_on && !do_on && bal == '0);
    odd_can_bleed : cover (odd_bleeds);
    even_can_take_its_turn : cover (even_bleeds && turn_on_q);
    can_rest_while_on : cover (rest && co_on && do_on);
    can_rest_while_latched : cover (rest && overdischarge_on_q);
  end

  packguard_rest_checks #(.Width($bits(state))) u_rest (.*, .rest_i(rest), .state_i(state));

endmodule

`default_nettype wire
