// Every threshold of the electrical table, as pure logic on the digitised inputs.

`default_nettype none

module packguard_comparators #(
    parameter int Cells = 7
) (
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    // verilator lint_on UNUSEDSIGNAL

    input wire        [   Cells-1:0] used_i,  // cell 1 is always in use
    input wire        [16*Cells-1:0] vc_i,
    input wire signed [        15:0] cs_i,
    input wire signed [        15:0] vm_i,
    input wire signed [        15:0] temp_i,

    output wire packguard_sense_t sense_o,
    output wire packguard_vm_t vm_o,
    output wire [Cells-1:0] above_vbal_o
);

  // Wide enough for the sum of 16 cells, and so for a threshold with its hysteresis.
  function automatic logic signed [19:0] wide(input logic [15:0] value);
    wide = {{4{value[15]}}, value};
  endfunction

  function automatic logic signed [15:0] extreme(
      input logic upward, input logic [16*Cells-1:0] vc, input logic [Cells-1:0] used);
    logic signed [15:0] volts;
    extreme = vc[15:0];
    for (int i = 1; i < Cells; i++) begin
      volts = vc[16*i+:16];
      if (used[i] && (volts > $signed(extreme)) == upward) extreme = volts;
    end
  endfunction

  function automatic logic signed [19:0] total(
      input logic [16*Cells-1:0] vc, input logic [Cells-1:0] used);
    total = 20'sd0;
    for (int i = 0; i < Cells; i++) total = total + wide(vc[16*i+:16] & {16{used[i]}});
  endfunction

  wire signed [15:0] highest = extreme(1'b1, vc_i, used_i);
  wire signed [15:0] lowest = extreme(1'b0, vc_i, used_i);
  wire signed [19:0] vdd = total(vc_i, used_i);
  wire signed [19:0] temp = wide(temp_i);

  assign sense_o.powered = vdd >= wide(trim_i.vdd_min);
  assign sense_o.above_v0v = vdd > wide(trim_i.v0v);

  assign sense_o.any_above_voc = highest > $signed(trim_i.voc);
  assign sense_o.all_below_voc = highest < $signed(trim_i.voc);
  assign sense_o.all_below_vocr = highest < $signed(trim_i.vocr);
  assign sense_o.any_below_vod = lowest < $signed(trim_i.vod);
  assign sense_o.all_above_vod = lowest > $signed(trim_i.vod);
  assign sense_o.all_above_vodr = lowest > $signed(trim_i.vodr);
  assign sense_o.any_below_vlv = trim_i.has_vlv && lowest < $signed(trim_i.vlv);
  assign sense_o.all_above_vlv = lowest > $signed(trim_i.vlv);
  assign sense_o.any_below_vow = lowest < $signed(trim_i.vow);
  assign sense_o.any_below_vbal = trim_i.has_vbal && lowest < $signed(trim_i.vbal);

  for (genvar i = 0; i < Cells; i++) begin : g_cell
    assign above_vbal_o[i] = used_i[i] && $signed(vc_i[16*i+:16]) > $signed(trim_i.vbal);
  end

  assign sense_o.cs_above_vec1 = cs_i > $signed(trim_i.vec1);
  assign sense_o.cs_above_vec2 = cs_i > $signed(trim_i.vec2);
  assign sense_o.cs_above_vshr = cs_i > $signed(trim_i.vshr);
  assign sense_o.cs_above_vdch = cs_i > $signed(trim_i.vdch);
  assign sense_o.cs_below_vcoc = trim_i.has_vcoc && cs_i < $signed(trim_i.vcoc);

  assign vm_o.charger_present = vm_i < $signed(trim_i.vchg_rm);
  assign vm_o.charger_gone = vm_i > $signed(trim_i.vchg_rm);
  assign vm_o.below_vld = vm_i < $signed(trim_i.vld);

  wire signed [19:0] charge_hot = wide(trim_i.charge_hot);
  wire signed [19:0] charge_cold = wide(trim_i.charge_cold);
  wire signed [19:0] discharge_hot = wide(trim_i.discharge_hot);
  wire signed [19:0] discharge_cold = wide(trim_i.discharge_cold);

  assign sense_o.charge_hot = temp > charge_hot;
  assign sense_o.charge_cold = trim_i.has_charge_cold && temp < charge_cold;
  assign sense_o.discharge_hot = temp > discharge_hot;
  assign sense_o.discharge_cold = trim_i.has_discharge_cold && temp < discharge_cold;

  assign sense_o.charge_hot_over = temp < charge_hot - wide(trim_i.charge_hot_hyst);
  assign sense_o.charge_cold_over = temp > charge_cold + wide(trim_i.charge_cold_hyst);
  assign sense_o.discharge_hot_over = temp < discharge_hot - wide(trim_i.discharge_hot_hyst);
  assign sense_o.discharge_cold_over = temp > discharge_cold + wide(trim_i.discharge_cold_hyst);

endmodule

`default_nettype wire
