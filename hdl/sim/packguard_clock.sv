// For Icarus: a second root module that clocks the top level named by PACKGUARD_TOP.
// The clock is low at k * period and rises half a period later. It stops low while rest_o is 1.

`timescale 1ps / 1ps

module packguard_clock;
  reg clk = 1'b0;
  time period, low, high;
  string waves;

  assign `PACKGUARD_TOP.clk_i = clk;
  wire resting = `PACKGUARD_TOP.rest_o === 1'b1;

  initial begin
    if (!$value$plusargs("packguard_period_ps=%d", period)) $fatal(1, "no clock period was given");
    low  = period / 2;
    high = period - low;
    if ($value$plusargs("packguard_waves=%s", waves)) begin
      $dumpfile(waves);
      $dumpvars(0, `PACKGUARD_TOP);
    end

    if ($test$plusargs("packguard_plain_clock")) begin
      forever begin
        #low clk = 1'b1;
        #high clk = 1'b0;
      end
    end

    forever begin
      if (resting) begin
        wait (!resting);
        // The first rising edge after now: one at this very instant came before the write.
        #(period - ($time + high) % period);
      end else begin
        #low;
      end
      clk = 1'b1;
      #high clk = 1'b0;
    end
  end
endmodule

// For the sources that follow and have no timescale of their own.
`timescale 1ns / 1ps
