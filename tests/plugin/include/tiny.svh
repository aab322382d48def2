`ifndef VOC
`define VOC 4.2
`endif
