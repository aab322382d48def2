// The constant trim of a catalogue part's typical die, on a given board and at a given clock.

`default_nettype none

module packguard_part_trim #(
    parameter logic [127:0] Part = "CW1274ALBS",
    parameter int ClockHz = 50_000,
    parameter int CitPf = 100_000,
    // Temperatures are in 0.1 C, like temp_i.
    parameter int ChargeHot = 500,
    parameter int DischargeHot = Part >> 32 == 128'("CW1073") ? ChargeHot + 200 : 700,
    parameter int ChargeCold = 0,
    parameter bit MaskCold = 1'b0,  // for the upper chips of a cascade (CW1274, cascade note 1)
    parameter int BalanceTurnMs = 100
) (
    output wire [packguard_trim_pkg::TrimWidth-1:0] trim_o
);

  localparam int TrimWidth = packguard_trim_pkg::TrimWidth;
  localparam int Delays = packguard_trim_pkg::Delays;
  localparam int NominalCitPf = 100_000;

  // A discharge threshold with no pin of its own lies this far beyond the charge threshold.
  localparam int DischargeOffset = 200;
  localparam bit OneHotPin = Part >> 32 == 128'("CW1073");

  // The ends of the 103AT's table.
  localparam int Coldest = -500;
  localparam int Hottest = 1100;

  // Icarus 11 has no $error at elaboration, so a module that does not exist carries the message.
  if (ClockHz < 1_000 || ClockHz > 50_000_000) begin : g_bad_clock
    packguard_error_ClockHz_must_be_1_kHz_to_50_MHz u_error ();
  end
  if (CitPf < 1_000 || CitPf > 1_000_000) begin : g_bad_cit
    packguard_error_CitPf_must_be_1_nF_to_1_uF u_error ();
  end
  if (ChargeCold < Coldest || ChargeHot > Hottest ||
      (!OneHotPin && (DischargeHot < Coldest || DischargeHot > Hottest))) begin : g_bad_temperature
    packguard_error_temperatures_must_be_minus_500_to_1100 u_error ();
  end
  if (!MaskCold && ChargeCold >= ChargeHot) begin : g_bad_order
    packguard_error_ChargeCold_must_be_below_ChargeHot u_error ();
  end
  if (OneHotPin && DischargeHot != ChargeHot + DischargeOffset) begin : g_bad_discharge_hot
    packguard_error_DischargeHot_is_not_settable_on_the_CW1073 u_error ();
  end
  if (BalanceTurnMs < 1 || BalanceTurnMs > 60_000) begin : g_bad_turn
    packguard_error_BalanceTurnMs_must_be_1_to_60000 u_error ();
  end

  // These figures still have their delays in microseconds. CIT cannot make one fractional.
  function automatic logic [TrimWidth-1:0] on_board(input packguard_trim_t die);
    packguard_trim_t fitted;
    fitted = die;
    fitted.charge_hot = 16'(ChargeHot);
    fitted.discharge_hot = 16'(DischargeHot);
    fitted.charge_cold = 16'(ChargeCold);
    fitted.discharge_cold = 16'(ChargeCold - DischargeOffset);
    fitted.has_charge_cold = !MaskCold;
    fitted.has_discharge_cold = die.has_discharge_cold && !MaskCold;
    fitted.tec1 = die.tec1 / NominalCitPf * CitPf;
    fitted.tec2 = die.tec2 / NominalCitPf * CitPf;
    fitted.tbal_turn = 1000 * BalanceTurnMs;
    on_board = fitted;
  endfunction

  // To the nearest clock, and never less than one.
  function automatic logic [31:0] clocks(input logic [31:0] delay_us);
    logic [63:0] nearest;
    nearest = (64'd1 * delay_us * ClockHz + 64'd500_000) / 64'd1_000_000;
    clocks  = nearest == 0 ? 32'd1 : nearest[31:0];
  endfunction

  wire packguard_trim_t typical;
  packguard_catalogue #(.Part(Part)) u_catalogue (.die_o(typical));

  wire [TrimWidth-1:0] figures = on_board(typical);

  assign trim_o[TrimWidth-1:32*Delays] = figures[TrimWidth-1:32*Delays];
  for (genvar i = 0; i < Delays; i++) begin : g_delay
    assign trim_o[32*i+:32] = clocks(figures[32*i+:32]);
  end

endmodule

`default_nettype wire
