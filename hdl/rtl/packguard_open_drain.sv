// An open-drain pad. It is kept out of the tops because two-state simulators cannot show `z`.

`default_nettype none

module packguard_open_drain (
    input  wire oe_i,
    output wire pad_o
);

  assign pad_o = oe_i ? 1'b0 : 1'bz;

endmodule

`default_nettype wire
